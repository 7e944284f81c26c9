import { types } from 'node:util';
import type { FieldError } from '../errors/fault.js';
import { memberOf, textOf } from '../errors/members.js';

export function listOf(owner: unknown, name: string): readonly unknown[] {
  const value = memberOf(owner, name);
  return Array.isArray(value) ? value : [];
}

/** Reads a list of field errors, or messages by field, under the names that apps commonly use. */
export function fieldErrorsIn(errors: unknown, { keepsMembers = false } = {}): FieldError[] {
  if (typeof errors !== 'object' || errors === null) return [];
  return Object.entries(errors).flatMap(([key, value]) =>
    [value as unknown].flat().map((item) => {
      const first = (...names: string[]): string | undefined =>
        names.map((name) => textOf(item, name)).find(Boolean);
      const named =
        first('field', 'path', 'param', 'pointer') ?? listOf(item, 'path').map(String).join('.');
      return {
        ...(keepsMembers && typeof item === 'object' && item && sendableMembers(item)),
        field: named || (Array.isArray(errors) ? 'body' : key),
        code: first('code') ?? 'invalid',
        message:
          typeof item === 'string'
            ? item
            : (first('message', 'msg', 'detail') ?? 'This is not valid.'),
      };
    }),
  );
}

function sendableMembers(item: object): object {
  try {
    const members = { ...item };
    // This throws on a circle, which is the mark of a live object, such as an HTTP client's error.
    JSON.stringify(members);
    return withoutRecords(members) as object;
  } catch {
    return {};
  }
}

/** An ORM hangs the whole record on each of its field errors. So an object of a class stays only if it is one value. */
function withoutRecords(value: unknown): unknown {
  if (typeof value === 'function') return undefined;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutRecords(item) ?? null);
  if (!isPlainObject(value)) return isOneValue(value) ? value : undefined;
  const toJSON = memberOf(value, 'toJSON');
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (typeof json !== 'object' || json === null || Array.isArray(json)) return withoutRecords(json);
  const members = Object.entries(json).map(([name, member]) => [name, withoutRecords(member)]);
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

/** Such as a `Decimal`, a `URL` or an id. */
function isOneValue(value: object): boolean {
  return types.isDate(value) || /^["\d-]/.test(JSON.stringify(value));
}

/** Not by comparing with `Object.prototype`, because Jest has one of its own. */
function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
