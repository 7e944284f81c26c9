import { inspect } from 'node:util';
import { attempt, textOf } from './members.js';

/** A thrown value that is no error, in words for a log. */
export function outline(value: unknown): string {
  if (typeof value !== 'object' || value === null) return inspect(value, { maxStringLength: 200 });
  // No other value, because a thrown object is often a response or a record with secrets in it.
  const keys = attempt(() => ` with keys [${Object.keys(value).join(', ')}]`) ?? '';
  const message = textOf(value, 'message');
  return `an object${keys}${message && ` and the message ${printed(message)}`}`;
}

/** On one line, and cut to a length that suits a log. */
export function printed(value: unknown): string {
  return inspect(value, { maxStringLength: 500, breakLength: Infinity });
}
