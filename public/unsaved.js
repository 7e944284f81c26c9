// Asks before the visitor leaves a form that holds what is not stored. It guards the forms that have the `submission` partial.

/** @type {WeakMap<EventTarget, string>} What each form held when it was last sent. */
const sent = new WeakMap();
/** @type {Element | null | undefined} The form whose Cancel or Discard is being followed. */
let discarded;

/**
 * Not with `FormData`, which would count as sending the form.
 * @param {HTMLFormElement} form
 * @returns {string}
 */
function valuesOf(form) {
  const texts = [...form.querySelectorAll('textarea')].map(({ value }) => value);
  const inputs = [...form.querySelectorAll('input')].map(({ value, checked }) => [value, checked]);
  const options = [...form.querySelectorAll('option')].map(({ selected }) => selected);
  return JSON.stringify([texts, inputs, options]);
}

/**
 * @param {HTMLFormElement} form
 * @returns {boolean}
 */
function isUnsaved(form) {
  if (form === discarded) return false;
  if (sent.has(form)) return valuesOf(form) !== sent.get(form);
  if (form.matches('[data-came-back]')) return true;
  const asServed = /** @type {HTMLFormElement} */ (form.cloneNode(true));
  // A control that is named "reset" would hide the form's own method.
  HTMLFormElement.prototype.reset.call(asServed);
  return valuesOf(form) !== valuesOf(asServed);
}

// A script's `submit()` fires only `formdata`, and its `fetch` may fire only `submit`.
for (const type of ['submit', 'formdata']) {
  addEventListener(type, ({ target }) => {
    if (target instanceof HTMLFormElement) sent.set(target, valuesOf(target));
  });
}

addEventListener('click', ({ target, ctrlKey, metaKey, shiftKey }) => {
  // With one of these keys, the link opens elsewhere.
  const link = target instanceof Element && !ctrlKey && !metaKey && !shiftKey ? target : undefined;
  discarded = link?.closest('[data-discards]')?.closest('form');
});

addEventListener('beforeunload', (event) => {
  const forms = [...document.forms].filter((form) => form.querySelector('[name=_key]'));
  if (forms.some(isUnsaved)) event.preventDefault();
  discarded = undefined;
});
