// Pays from the invoice list without leaving it. With scripts off, the same form posts as usual.

/**
 * @param {string} path
 * @param {string} method
 * @param {Record<string, string>} [conditions]
 * @returns {Promise<{ ok: boolean, body: Record<string, unknown> }>}
 */
async function call(path, method, conditions) {
  const headers = { 'X-Requested-With': 'XMLHttpRequest', ...conditions };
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
    showClosed(row, payment.body.status);
  } else if (payment.body.code === 'PRECONDITION_FAILED') {
    // The form is refused for the same reason, with a page that shows the invoice as it is now.
    form.submit();
  } else if (Number(payment.body.status) >= 500 || payment.body.code === 'IDEMPOTENCY_KEY_IN_USE') {
    showProblem(row, `${String(payment.body.message)} ${UNSURE}`, payment.body);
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
    await pay(form, row, invoicePath);
    form.ariaBusy = null;
  });
}
