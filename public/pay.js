// Pays from the invoice list without leaving it. With scripts off, the same form posts as usual.

/**
 * @param {string} path
 * @param {string} method
 * @returns {Promise<{ ok: boolean, body: Record<string, unknown> }>}
 */
async function call(path, method) {
  const headers = { 'X-Requested-With': 'XMLHttpRequest' };
  const response = await fetch(location.origin + path, { method, headers });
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
 * @param {string} invoicePath
 * @returns {Promise<void>}
 */
async function pay(row, invoicePath) {
  if (row.nextElementSibling?.matches('.row-problem')) row.nextElementSibling.remove();
  const payment = await call(`${invoicePath}/pay`, 'POST').catch(() => undefined);
  if (!payment) {
    showProblem(row, 'The server did not answer. Reload the list to see whether this was paid.');
  } else if (payment.ok) {
    showClosed(row, payment.body.status);
  } else {
    showProblem(row, String(payment.body.message), payment.body);
    if (payment.body.code !== 'INVOICE_NOT_OPEN') return;
    const current = await call(invoicePath, 'GET').catch(() => undefined);
    if (current?.ok) showClosed(row, current.body.status);
  }
}

for (const form of document.forms) {
  const invoicePath = form.dataset.invoice;
  const row = form.closest('tr');
  if (!invoicePath || !row) continue;
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = 'true';
    await pay(row, invoicePath);
    form.ariaBusy = null;
  });
}
