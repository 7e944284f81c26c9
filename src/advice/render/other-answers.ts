// The answers that are not an error body: a recovery, a redirect and plain text, in that order.
import { renderTemplate } from '../express-internals/templates.js';
import type { Format, Recovery } from '../handlers/answer.js';
import type { Rendered, RenderInput } from '../handlers/renderer.js';
import { flashCookie } from './flash.js';
import { encodeAll } from './path.js';
import { jsonOf, MEDIA_TYPES } from './renderers.js';

const NO_BODY = { type: '', body: '' };
const NOT_IN_A_URL = /[^\w\-.~!$&'()*+,;=:@/?#[\]%]+|%(?![\da-f]{2})/gi;

/** Gives nothing if this client is to get an ordinary error body. */
export function otherAnswer(
  input: RenderInput,
  format: Format,
): Rendered | Promise<Rendered> | undefined {
  const { recover, redirect, text } = input.verdict;
  if (recover && (recover.body || !recover.view || format === 'page')) {
    return recovered(recover, input, format);
  }
  if (redirect !== undefined && format === 'page') return redirected(redirect, input);
  if (typeof text === 'function') return asText(text(input.details));
  return text === undefined ? undefined : { ...asText(text), isFixed: true };
}

async function recovered(
  { status = 200, body, view }: Recovery,
  input: RenderInput,
  format: Format,
): Promise<Rendered> {
  if (!Number.isInteger(status) || status < 200 || status > 299) {
    throw new RangeError(`A recovery's status must be 200 to 299, not ${String(status)}.`);
  }
  const { req, details, verdict, attributes } = input;
  if (view && format === 'page') {
    const html = await renderTemplate(req, view, {
      ...input.model,
      ...verdict.model,
      error: details,
    });
    return { statusInstead: status, type: MEDIA_TYPES.page, body: html };
  }
  return { statusInstead: status, ...(body ? await jsonOf(body, details, attributes) : NO_BODY) };
}

function redirected(address: string, { req, details }: RenderInput): Rendered {
  const Location = encodeAll(address, NOT_IN_A_URL, 'utf8');
  return {
    ...NO_BODY,
    statusInstead: 303,
    headers: { Location, 'Set-Cookie': flashCookie(req, details.message) },
  };
}

function asText(body: string): Rendered {
  return body === '' ? NO_BODY : { type: 'text/plain; charset=utf-8', body };
}
