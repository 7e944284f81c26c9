// Calls the server, and tells what its answer means.

/** A little longer than the server, by default, gives a request. */
export const PATIENCE_MS = 12_000;

/**
 * A gateway may answer in the app's place, with any body.
 * @typedef {object} Answer
 * @property {number} status
 * @property {string} [redirectedTo]
 * @property {Record<string, unknown>} [json]
 * @property {Record<string, unknown>} [details] The JSON, if it is the app's own error.
 */

/**
 * @param {string} path
 * @param {RequestInit} [request]
 * @returns {Promise<Answer | undefined>}
 */
export async function call(path, request = {}) {
  const headers = { 'X-Requested-With': 'XMLHttpRequest', ...request.headers };
  const signal = AbortSignal.timeout(PATIENCE_MS);
  try {
    const response = await fetch(location.origin + path, { ...request, headers, signal });
    const json = await response.json().catch(() => undefined);
    const details = json?.code && json.message ? json : undefined;
    return {
      status: response.status,
      redirectedTo: response.redirected ? response.url : undefined,
      json,
      details,
    };
  } catch {
    return undefined;
  }
}

/**
 * Whether we know that this request changed nothing.
 * @param {Answer | undefined} answer
 * @returns {boolean}
 */
export function isRefusal(answer) {
  if (!answer || answer.details?.code === 'IDEMPOTENCY_KEY_IN_USE') return false;
  return answer.status >= 400 && answer.status < 500;
}

const ABOUT_THE_INVOICE = [402, 404, 409, 412, 422];
const ABOUT_THE_REQUEST = ['ROUTE_NOT_FOUND', 'IDEMPOTENCY_KEY_IN_USE', 'IDEMPOTENCY_KEY_REUSED'];

/**
 * Whether the app has looked at the invoice. Any other refusal, such as a 429, says nothing of an earlier try.
 * @param {Answer} answer
 * @returns {boolean}
 */
export function isAboutInvoice({ status, details }) {
  if (!details?.requestId || ABOUT_THE_REQUEST.includes(String(details.code))) return false;
  return ABOUT_THE_INVOICE.includes(status);
}

/**
 * @param {Answer | undefined} answer
 * @returns {string}
 */
export function messageOf(answer) {
  if (!answer) return 'The server did not answer.';
  if (answer.details) return String(answer.details.message);
  const words = typeof answer.json?.message === 'string' ? `: “${answer.json.message}”` : '.';
  return `The server answered with the status ${answer.status}${words}`;
}

/**
 * @param {Answer | undefined} answer
 * @returns {Record<string, unknown> | undefined}
 */
export function invoiceIn(answer) {
  return answer && answer.status < 300 && answer.json?.id ? answer.json : undefined;
}
