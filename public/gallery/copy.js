// The clipboard exists only on HTTPS and localhost. Elsewhere the button stays hidden.
const button = document.querySelector('button[data-copies]');

if (button instanceof HTMLElement && 'clipboard' in navigator) {
  button.hidden = false;
  button.addEventListener('click', async () => {
    const text = document.getElementById(button.dataset.copies ?? '')?.textContent ?? '';
    button.textContent = await navigator.clipboard.writeText(text).then(
      () => 'Copied',
      () => 'Select it to copy',
    );
  });
}
