// On a conflict page, typing in a field chooses "Mine". Otherwise the new text would be dropped for "Theirs".

addEventListener('input', ({ target }) => {
  const { form, name } = /** @type {HTMLInputElement} */ (target);
  const choice = form?.elements.namedItem(`_choice_${name}`);
  if (choice instanceof RadioNodeList) choice.value = 'mine';
});
