// Sends each Pay button's payment, and says so if no clear answer comes. With scripts off, the forms post as usual.
import { call, isRefusal, messageOf, PATIENCE_MS } from './answers.js';
import { showDeleted, showStored } from './row.js';

const UNSURE = 'We cannot tell whether this was paid. Press Pay again: it will not be paid twice.';

/** @type {WeakMap<HTMLFormElement, Element>} */
const problems = new WeakMap();

/**
 * Shows it below the form's row, or else below its buttons.
 * @param {HTMLFormElement} form
 * @param {string} message
 * @param {object} [details]
 * @returns {void}
 */
function showProblem(form, message, details) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById('payment-problem'));
  const problem = /** @type {Element} */ (document.importNode(template.content, true).children[0]);
  problem.querySelector('strong')?.append(message);
  if (details) problem.querySelector('pre')?.append(JSON.stringify(details, null, 2));
  else problem.querySelector('details')?.remove();

  const row = form.closest('tr');
  if (row) {
    const below = Object.assign(document.createElement('tr'), { className: 'row-problem' });
    Object.assign(below.insertCell(), { colSpan: row.cells.length }).append(problem);
    row.after(below);
    problems.set(form, below);
  } else {
    // "Nothing was done", on the page of an invoice that has changed, may now be untrue.
    form.querySelector('.problem')?.remove();
    form.querySelector('button')?.closest('.actions')?.after(problem);
    problems.set(form, problem);
  }
}

/**
 * After a navigation has been started. If this page is still here much later, the next one is not coming.
 * @param {HTMLFormElement} form
 * @returns {Promise<void>}
 */
async function awaitNextPage(form) {
  await new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  showProblem(form, `The next page did not arrive. ${UNSURE}`);
}

/**
 * Posts the form as the browser would have, so that it asks for the password, or shows a refusal's page.
 * @param {HTMLFormElement} form
 * @returns {Promise<void>}
 */
function leaveToBrowser(form) {
  form.submit();
  return awaitNextPage(form);
}

/**
 * On the list, the API is called, and the visitor stays.
 * @param {HTMLFormElement} form
 * @param {Element} row
 * @param {string} invoicePath
 * @returns {Promise<void>}
 */
async function payInRow(form, row, invoicePath) {
  const headers = { 'If-Match': `"${form._version.value}"`, 'Idempotency-Key': form._key.value };
  const answer = await call(`${invoicePath}/pay`, { method: 'POST', headers });
  if (answer?.status === 200 && answer.json?.status === 'PAID') {
    showStored(row, answer.json);
  } else if (!answer || !isRefusal(answer)) {
    showProblem(form, `${messageOf(answer)} ${UNSURE}`, answer?.details);
  } else if (answer.status === 401 || answer.status === 412) {
    await leaveToBrowser(form);
  } else if (answer.details?.code === 'INVOICE_NOT_FOUND') {
    showProblem(form, 'This invoice has been deleted, so nothing was paid.', answer.details);
    showDeleted(row);
  } else {
    showProblem(form, messageOf(answer), answer.details);
    if (answer.details?.code !== 'INVOICE_NOT_OPEN') return;
    const current = await call(invoicePath);
    if (current?.status === 200 && current.json?.status) showStored(row, current.json);
    else if (current?.details?.code === 'INVOICE_NOT_FOUND') showDeleted(row);
  }
}

/**
 * Elsewhere, the form itself is sent. Its redirect is not followed here, which would use the notice up.
 * @param {HTMLFormElement} form
 * @param {string} invoicePage
 * @returns {Promise<void>}
 */
async function payOnPage(form, invoicePage) {
  const body = new URLSearchParams();
  for (const [name, value] of new FormData(form)) body.append(name, String(value));
  const answer = await call(`${invoicePage}/pay`, { method: 'POST', body, redirect: 'manual' });
  if (answer?.isRedirect) {
    location.assign(invoicePage);
    await awaitNextPage(form);
  } else if (isRefusal(answer)) {
    await leaveToBrowser(form);
  } else {
    showProblem(form, `${messageOf(answer)} ${UNSURE}`, answer?.details);
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
async function whileBusy(form, work) {
  const button = /** @type {HTMLElement} */ (form.querySelector('button'));
  const { textContent, ariaLabel } = button;
  form.ariaBusy = 'true';
  button.textContent = 'Paying…';
  button.ariaLabel = ariaLabel?.replace('Pay', 'Paying…') ?? null;
  await work();
  form.ariaBusy = null;
  Object.assign(button, { textContent, ariaLabel });
}

for (const form of document.forms) {
  const [, invoicePage] = /^(\/.+)\/pay$/.exec(form.getAttribute('action') ?? '') ?? [];
  if (!invoicePage) continue;
  const invoicePath = form.dataset.invoice;
  const row = form.closest('tr');
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    problems.get(form)?.remove();
    await whileBusy(form, () =>
      row && invoicePath ? payInRow(form, row, invoicePath) : payOnPage(form, invoicePage),
    );
  });
}

// Despite `no-store`, a browser may keep the live page for Back.
addEventListener('pageshow', ({ persisted }) => {
  if (persisted) location.reload();
});
