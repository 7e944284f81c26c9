const dark = matchMedia('(prefers-color-scheme: dark)');

/** @returns {void} */
function followColourScheme() {
  document.documentElement.classList.toggle('dark-mode', dark.matches);
}
followColourScheme();
dark.addEventListener('change', followColourScheme);

/** @type {(options: object) => void} */
const showReference = Reflect.get(window, 'SwaggerUIBundle');

showReference({
  url: '/openapi.json',
  dom_id: '#reference',
  tryItOutEnabled: true,
  // The default sends the document's address to an online validator.
  validatorUrl: null,
  // The page already has its main landmark.
  onComplete: () => document.querySelector('#reference main')?.setAttribute('role', 'none'),
});
