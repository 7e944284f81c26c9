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
  // A bare path would take on any credentials in the page's address, and `fetch` refuses those.
  url: `${location.origin}/openapi.json`,
  dom_id: '#reference',
  tryItOutEnabled: true,
  // In the default theme, numbers have too little contrast.
  syntaxHighlight: { theme: 'tomorrow-night' },
  // The default sends the document's address to an online validator.
  validatorUrl: null,
  // The page already has its main landmark.
  onComplete: () => document.querySelector('#reference main')?.setAttribute('role', 'none'),
});
