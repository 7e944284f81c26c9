import type { Request } from 'express';
import { ValidationFailed } from '../../advice/index.js';

export const LONGEST_KEY = 255;

/** The draft's form is a quoted string. Most clients send the key bare. Node joins two with `, `. */
const KEY = /^(?:"((?:[ !#-[\]-~]|\\["\\])+)"|(?!.*, )([ !#-~]+))$/;

export function idempotencyKey(req: Request): string | undefined {
  const field = 'Idempotency-Key';
  const header = req.get(field);
  if (header === undefined) return undefined;
  const [, quoted, bare] = KEY.exec(header) ?? [];
  const key = quoted?.replace(/\\(.)/g, '$1') ?? bare;
  if (key && key.length <= LONGEST_KEY) return key;
  const message =
    `${field} must be one key of 1 to ${LONGEST_KEY} printable ASCII characters, such as a UUID. ` +
    'A key that has a double quote, or a comma and a space, must be sent as a quoted string.';
  throw new ValidationFailed([{ field, code: key ? 'too_long' : 'invalid', message }]);
}
