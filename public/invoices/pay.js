// Pays from the invoice list without leaving it. With scripts off, the same form posts as usual.

/** A little longer than the server, by default, gives a request. */
const PATIENCE_MS = 12_000;

// As in src/http/display.ts.
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const MONEY = new Intl.NumberFormat('en-GB', { minimumFractionDigits: 2 });

/**
 * @param {string} path
 * @param {string} method
 * @param {Record<string, string>} [conditions]
 * @returns {Promise<{ ok: boolean, body: Record<string, unknown> }>}
 */
async function call(path, method, conditions) {
  const headers = { 'X-Requested-With': 'XMLHttpRequest', ...conditions };
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(location.origin + path, { method, headers, signal });
  return { ok: response.ok, body: await response.json() };
}

/**
 * @param {Element} row
 * @param {string} message
 * @param {object} [details]
 * @returns {void}
 */
function showProblem(row, message, details) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById('payment-problem'));
  const problem = document.importNode(template.content, true);
  problem.querySelector('strong')?.append(message);
  if (details) problem.querySelector('pre')?.append(JSON.stringify(details, null, 2));
  else problem.querySelector('details')?.remove();
  row.after(problem);
}

/**
 * @param {Element} row
 * @param {unknown} status
 * @returns {void}
 */
function showClosed(row, status) {
  const badge = /** @type {HTMLElement} */ (row.querySelector('[data-status]'));
  badge.textContent = badge.dataset.status = String(status);
  // The button that has the focus is about to go.
  badge.focus();
  row.querySelector('form')?.remove();
}

/**
 * @param {Element} row
 * @param {Record<string, unknown>} invoice
 * @returns {void}
 */
function showStored(row, { name, number, dueDate, amount, status }) {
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
function showDeleted(row) {
  row.querySelector('a')?.removeAttribute('href');
  showClosed(row, 'DELETED');
}

const UNSURE = 'We cannot tell whether this was paid. Press Pay again: it will not be paid twice.';

/**
 * @param {HTMLFormElement} form
 * @param {Element} row
 * @param {string} invoicePath
 * @returns {Promise<void>}
 */
async function pay(form, row, invoicePath) {
  if (row.nextElementSibling?.matches('.row-problem')) row.nextElementSibling.remove();
  const conditions = { 'If-Match': `"${form._version.value}"`, 'Idempotency-Key': form._key.value };
  const payment = await call(`${invoicePath}/pay`, 'POST', conditions).catch(() => undefined);
  if (!payment) {
    showProblem(row, `The server did not answer. ${UNSURE}`);
  } else if (payment.ok) {
    showStored(row, payment.body);
  } else if (payment.body.code === 'PRECONDITION_FAILED') {
    // The form is refused for the same reason, with a page that shows the invoice as it is now.
    form.submit();
  } else if (payment.body.code === 'INVOICE_NOT_FOUND') {
    showProblem(row, 'This invoice has been deleted, so nothing was paid.', payment.body);
    showDeleted(row);
  } else if (Number(payment.body.status) >= 500 || payment.body.code === 'IDEMPOTENCY_KEY_IN_USE') {
    showProblem(row, `${String(payment.body.message)} ${UNSURE}`, payment.body);
  } else {
    showProblem(row, String(payment.body.message), payment.body);
    if (payment.body.code !== 'INVOICE_NOT_OPEN') return;
    const current = await call(invoicePath, 'GET').catch(() => undefined);
    if (current?.ok) showStored(row, current.body);
    else if (current?.body.code === 'INVOICE_NOT_FOUND') showDeleted(row);
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {boolean} isBusy
 * @returns {void}
 */
function showBusy(form, isBusy) {
  form.ariaBusy = isBusy ? 'true' : null;
  const button = /** @type {HTMLElement} */ (form.querySelector('button'));
  button.textContent = isBusy ? 'Paying…' : 'Pay';
  button.ariaLabel = `${button.textContent} ${form.closest('tr')?.querySelector('a')?.textContent}`;
}

for (const form of document.forms) {
  const invoicePath = form.dataset.invoice;
  const row = form.closest('tr');
  if (!invoicePath || !row) continue;
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    showBusy(form, true);
    await pay(form, row, invoicePath);
    showBusy(form, false);
  });
}

// Despite `no-store`, a browser may keep the live page for Back.
addEventListener('pageshow', ({ persisted }) => {
  if (persisted) location.reload();
});
