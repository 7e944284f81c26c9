// Asks before the visitor leaves a form that came back, if they have typed more in it. That page is
// the answer to a POST, so Back may not bring the new text again.

/** @type {NodeListOf<HTMLFormElement>} */
const forms = document.querySelectorAll('form[data-came-back]');

for (const form of forms) {
  let hasNewText = false;
  let isLeavingOnPurpose = false;

  form.addEventListener('input', () => {
    hasNewText = true;
    isLeavingOnPurpose = false;
  });
  form.addEventListener('submit', () => (isLeavingOnPurpose = true));
  // This comes after a script's own listeners, and also when a script calls `submit()`.
  form.addEventListener('formdata', () => (isLeavingOnPurpose = true));
  /** @type {HTMLElement | null} */
  const cancel = form.querySelector('[data-discards]');
  cancel?.addEventListener('click', ({ ctrlKey, metaKey, shiftKey }) => {
    // With one of these keys, the link opens elsewhere.
    isLeavingOnPurpose = !ctrlKey && !metaKey && !shiftKey;
  });

  addEventListener('beforeunload', (event) => {
    if (hasNewText && !isLeavingOnPurpose) event.preventDefault();
    // The page may yet stay, as when the visitor presses Stop.
    isLeavingOnPurpose = false;
  });
  // The text has been sent, or given up. So Back does not ask about it again.
  addEventListener('pagehide', () => (hasNewText = false));
}
