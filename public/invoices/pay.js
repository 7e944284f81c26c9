// Sends each Pay button's payment, and says so if no clear answer comes. With scripts off, the forms post as usual.
import { call, invoiceIn, isAboutInvoice, isRefusal, messageOf, PATIENCE_MS } from './answers.js';
import { showDeleted, showStored } from './row.js';

const UNSURE = 'We cannot tell whether this was paid. Press Pay again: it will not be paid twice.';

// This script sends a plain POST of the form's fields. Whatever asks for more is left to the browser.
const PAY_FORM = '[data-pay][method=post]:not([enctype], [target])';
const PLAIN_BUTTON =
  ':not([name], [formaction], [formmethod], [formenctype], [formtarget], [formnovalidate])';

/** @type {WeakMap<HTMLFormElement, Element>} */
const problems = new WeakMap();

/** @type {WeakSet<HTMLFormElement>} The forms whose payment may or may not have been made. */
const inDoubt = new WeakSet();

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
  const number = row?.querySelector('[data-field=number]')?.textContent;
  if (number) problem.querySelector('bdi')?.append(number);
  else problem.querySelector('.subject')?.remove();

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
  problem.scrollIntoView({ block: 'nearest' });
  // Last, so that it wins on a small screen: the button in view must be this invoice's.
  (row ?? form.querySelector('button'))?.scrollIntoView({ block: 'nearest' });
}

/**
 * @param {HTMLFormElement} form
 * @param {string} reason
 * @param {object} [details]
 * @returns {void}
 */
function showDoubt(form, reason, details) {
  inDoubt.add(form);
  showProblem(form, `${reason} ${UNSURE}`, details);
}

/**
 * Whether this answer is a refusal that we can pass on. A 401 is, since only the browser can ask for the password.
 * @param {HTMLFormElement} form
 * @param {import('./answers.js').Answer} answer
 * @returns {boolean}
 */
function isSettledBy(form, answer) {
  if (!isRefusal(answer)) return false;
  return !inDoubt.has(form) || isAboutInvoice(answer) || answer.status === 401;
}

/**
 * After a navigation has been started. If this page is still here much later, the next one is not coming.
 * @param {HTMLFormElement} form
 * @returns {Promise<void>}
 */
async function awaitNextPage(form) {
  const hasComeBack = await new Promise((resolve) => {
    setTimeout(resolve, PATIENCE_MS, false);
    addEventListener('pageshow', ({ persisted }) => persisted && resolve(true));
  });
  if (!hasComeBack) showDoubt(form, 'The next page did not arrive.');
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
  const paid = invoiceIn(answer);
  if (paid) {
    showStored(row, paid);
  } else if (!answer || !isSettledBy(form, answer)) {
    showDoubt(form, messageOf(answer), answer?.details);
  } else if (answer.status === 401 || answer.status === 412) {
    await leaveToBrowser(form);
  } else if (answer.details?.code === 'INVOICE_NOT_FOUND') {
    showProblem(form, 'This invoice has been deleted, so nothing was paid.', answer.details);
    showDeleted(row);
  } else {
    inDoubt.delete(form);
    showProblem(form, messageOf(answer), answer.details);
    if (answer.details?.code !== 'INVOICE_NOT_OPEN') return;
    const current = await call(invoicePath);
    const stored = invoiceIn(current);
    if (stored) showStored(row, stored);
    else if (current?.details?.code === 'INVOICE_NOT_FOUND') showDeleted(row);
  }
}

/**
 * Elsewhere, the form itself is sent, and the visitor is taken to where that leads.
 * @param {HTMLFormElement} form
 * @param {string} action
 * @returns {Promise<void>}
 */
async function payOnPage(form, action) {
  const body = new URLSearchParams();
  for (const [name, value] of new FormData(form)) body.append(name, String(value));
  const answer = await call(action, { method: 'POST', body });
  if (answer?.redirectedTo) {
    location.assign(answer.redirectedTo);
    await awaitNextPage(form);
  } else if (answer && isSettledBy(form, answer)) {
    await leaveToBrowser(form);
  } else {
    showDoubt(form, messageOf(answer), answer?.details);
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLButtonElement} button
 * @param {() => Promise<void>} work
 * @returns {Promise<void>}
 */
async function whileBusy(form, button, work) {
  const { textContent, ariaLabel } = button;
  form.ariaBusy = 'true';
  button.textContent = 'Paying…';
  button.ariaLabel = ariaLabel?.replace('Pay', 'Paying…') ?? null;
  await work();
  form.ariaBusy = null;
  Object.assign(button, { textContent, ariaLabel });
}

// On the window, so that any other listener can call the payment off first.
addEventListener('submit', async (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  const action = form.getAttribute('action') ?? '';
  const button = event.submitter;
  const isOurs = form.matches(PAY_FORM) && /^\/.+\/pay$/.test(action);
  const isPlain = button instanceof HTMLButtonElement && button.matches(PLAIN_BUTTON);
  if (!isOurs || !isPlain || event.defaultPrevented) return;

  event.preventDefault();
  if (form.ariaBusy) return;
  problems.get(form)?.remove();
  const row = form.closest('tr');
  const invoicePath = form.dataset.invoice;
  await whileBusy(form, button, () =>
    row && invoicePath ? payInRow(form, row, invoicePath) : payOnPage(form, action),
  );
});

// Despite `no-store`, a browser may keep the live page for Back. To reload the answer to a POST would send it again.
addEventListener('pageshow', ({ persisted }) => {
  if (persisted && !document.querySelector('[data-answers-post]')) location.reload();
});
