// Brings a row of the invoice list up to date.

// As in src/http/display.ts.
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const MONEY = new Intl.NumberFormat('en-GB', { minimumFractionDigits: 2 });

/**
 * @param {Element} row
 * @param {unknown} status
 * @returns {void}
 */
function showClosed(row, status) {
  const badge = /** @type {HTMLElement} */ (row.querySelector('[data-status]'));
  badge.textContent = badge.dataset.status = String(status);
  // The button is about to go. The visitor may have moved on, and be reading about another invoice.
  if (row.contains(document.activeElement)) badge.focus({ preventScroll: true });
  row.querySelector('form')?.remove();
}

/**
 * @param {Element} row
 * @param {Record<string, unknown>} invoice
 * @returns {void}
 */
export function showStored(row, { name, number, dueDate, amount, status }) {
  const due = dueDate ? DAY.format(new Date(String(dueDate))) : 'No due date';
  const texts = { name, number, due, amount: MONEY.format(Number(amount)) };
  for (const [field, text] of Object.entries(texts)) {
    row.querySelector(`[data-field=${field}]`)?.replaceChildren(String(text));
  }
  showClosed(row, status);
}

/**
 * @param {Element} row
 * @returns {void}
 */
export function showDeleted(row) {
  row.querySelector('a')?.removeAttribute('href');
  showClosed(row, 'DELETED');
}
