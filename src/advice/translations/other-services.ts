import { ServerResponse } from 'node:http';
import { attempt, memberOf } from '../errors/members.js';

/** Where clients and SDKs keep the response that they were given, or parts of it. */
const RESPONSE_MEMBERS = ['response', 'res', 'rawResponse', 'httpResponse'];
const RESPONSE_PARTS = ['responseHeaders', 'responseBody', '$metadata'];
/** A server puts these on a response. Nobody asks for them on an error. */
const RECEIVED_HEADERS = /^(date|server|content-length|transfer-encoding)$/i;
/** A client puts these on a request. They belong on no response. */
const SENT_HEADERS = /^(proxy-authorization|cookie|host|user-agent)$/i;
/** These usually hold a client's credentials, though an app may hand out a new token in one. */
const TOKEN_HEADERS =
  /^authorization$|(api|auth|access|private|security|server|subscription|vault)[-_]?(key|token)$/i;
/** No request has these, so headers that include one were written for a response. */
const ANSWERING_HEADERS = /^(www-authenticate|set-cookie|retry-after)$/i;

/** Whether an error reports a call to another service. Those that do carry some part of that call. */
export function reportsAnotherService(error: unknown): boolean {
  const isResponse = (name: string): boolean => {
    const value = memberOf(error, name);
    // An app's own error may carry the response that it was writing.
    if (value instanceof ServerResponse) return false;
    return (
      memberOf(value, 'headers') !== undefined || typeof memberOf(value, 'status') === 'number'
    );
  };
  const headers = memberOf(error, 'headers');
  const hasHeader = (pattern: RegExp): boolean =>
    Object.keys(Object(headers) as object).some((name) => pattern.test(name));
  const hasSentHeader =
    hasHeader(SENT_HEADERS) || (hasHeader(TOKEN_HEADERS) && !isOwnHttpError4xx(error));
  return (
    RESPONSE_MEMBERS.some(isResponse) ||
    RESPONSE_PARTS.some((name) => memberOf(error, name) !== undefined) ||
    typeof memberOf(headers, 'get') === 'function' ||
    hasHeader(RECEIVED_HEADERS) ||
    (hasSentHeader && !hasHeader(ANSWERING_HEADERS))
  );
}

/**
 * As by `createError(401, 'Rotated')`. Given another error, `createError` leaves it in its own class. Given
 * a plain object, it copies the members, which cannot be told. That is usually for a 5xx, so those do not count.
 */
function isOwnHttpError4xx(error: unknown): boolean {
  const prototype = Object(attempt((): unknown => Object.getPrototypeOf(error))) as object;
  const isMade = ['status', 'statusCode', 'expose'].every((name) => Object.hasOwn(prototype, name));
  return isMade && memberOf(prototype, 'expose') === true;
}
