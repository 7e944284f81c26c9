import { STATUS_CODES, validateHeaderName, validateHeaderValue } from 'node:http';
import { declarationOf, isErrorStatus, isFault, type Declaration } from '../errors/fault.js';
import { memberOf, messageOf } from '../errors/members.js';
import { HeadersTooLarge, RateLimited } from '../errors/request-errors.js';
import { InternalError } from '../errors/system-errors.js';
import type { Answer, FullAnswer } from '../handlers/answer.js';

/** The statuses whose default code is not simply their reason phrase. */
const NAMED: readonly Declaration[] = [
  InternalError.declares,
  RateLimited.declares,
  HeadersTooLarge.declares,
];

export function reasonPhrase(status: number): string {
  return STATUS_CODES[status] ?? (status < 500 ? 'Client Error' : 'Server Error');
}

/** The code and message of a status when nothing else is known: for 404, `NOT_FOUND` and "Not Found." */
export function defaultAnswer(status: number): FullAnswer {
  const named = NAMED.find((declaration) => declaration.status === status);
  const phrase = reasonPhrase(status);
  return {
    status,
    code: named?.code ?? phrase.toUpperCase().replaceAll("'", '').replace(/\W+/g, '_'),
    message: named?.message ?? `${phrase}.`,
  };
}

/** What an error declares. A 5xx keeps its real message to itself. */
export function declaredAnswer(error: Error): FullAnswer {
  const { status, code, message, headers } = declarationOf(error) ?? InternalError.declares;
  const expected = status < 500;
  const own = expected ? messageOf(error) : '';
  // Another class's `errors`, such as an ORM's, may hold whole records.
  const errors = expected && isFault(error) ? memberOf(error, 'errors') : undefined;
  return {
    status,
    code: code ?? defaultAnswer(status).code,
    message: (own || message) ?? defaultAnswer(status).message,
    headers,
    errors: Array.isArray(errors) ? errors : undefined,
  };
}

/** Fills the gaps in a handler's answer from `fallback`, the answer with no handler. */
export function applyAnswer(answer: Answer, fallback: FullAnswer): FullAnswer {
  const { status = fallback.status } = answer;
  const base = status === fallback.status ? fallback : restate(fallback, status);
  return {
    ...answer,
    status,
    code: answer.code ?? base.code,
    message: answer.message ?? base.message,
    headers: { ...base.headers, ...answer.headers },
    errors: answer.errors ?? base.errors,
    hasOwnMessage: answer.message !== undefined,
    isByConvention: fallback.isByConvention && !explains(answer),
  };
}

/** A handler that only picks a page or a body, as a form's does for every error, has not said what this one means. */
function explains({ status, code, message, errors, redirect, recover }: Answer): boolean {
  return (status ?? code ?? message ?? errors ?? redirect ?? recover) !== undefined;
}

/** A new status drops the old code and headers. From one 4xx to another, the message stays. */
function restate(fallback: FullAnswer, status: number): FullAnswer {
  const { message, errors } = fallback;
  const staysExpected = status < 500 && fallback.status < 500;
  return staysExpected ? { ...defaultAnswer(status), message, errors } : defaultAnswer(status);
}

/** Checked as soon as a handler returns, so that the log can name the handler with the mistake. */
export function assertSendable({ status = 500, headers = {} }: Answer): void {
  if (!isErrorStatus(status)) {
    throw new RangeError(`A handler's status must be 400 to 599, not ${String(status)}.`);
  }
  for (const [name, value] of Object.entries(headers)) {
    validateHeaderName(name);
    validateHeaderValue(name, String(value));
  }
}
