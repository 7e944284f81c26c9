// Asks before the visitor leaves a form that came back, if they have typed more in it. That page is
// the answer to a POST, so Back may not bring the new text again.

/**
 * @param {HTMLFormElement} form
 * @returns {boolean}
 */
function wasRefilled(form) {
  /** @type {NodeListOf<HTMLInputElement | HTMLTextAreaElement>} */
  const fields = form.querySelectorAll('textarea, input:not([type])');
  return [...fields].some(({ value, defaultValue }) => value !== defaultValue);
}

/** @type {NodeListOf<HTMLFormElement>} */
const forms = document.querySelectorAll('form[data-came-back]');

for (const form of forms) {
  let isUnsaved = false;
  form.addEventListener('input', () => (isUnsaved = true));
  // On Back, a browser may put the text in again without an event.
  addEventListener('pageshow', () => (isUnsaved = wasRefilled(form)));
  // Unlike `submit`, this also comes when a script sends the form.
  form.addEventListener('formdata', () => (isUnsaved = false));
  form.querySelector('[data-discards]')?.addEventListener('click', () => (isUnsaved = false));
  addEventListener('beforeunload', (event) => {
    if (isUnsaved) event.preventDefault();
  });
}
