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
        ...(keepsMembers && typeof item === 'object' && item && plainMembers(item)),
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

/** An object of a class is left out: an ORM hangs the whole record on each of its field errors. */
function plainMembers(item: object): object {
  try {
    const members = { ...item };
    // This throws on a circle, which is the mark of a live object, such as an HTTP client's error.
    JSON.stringify(members);
    return JSON.parse(JSON.stringify(members, withoutClasses)) as object;
  } catch {
    return {};
  }
}

function withoutClasses(this: object, name: string, value: unknown): unknown {
  // `value` has been through `toJSON` already.
  const original = memberOf(this, name);
  if (typeof original !== 'object' || original === null) return value;
  return Array.isArray(original) || types.isDate(original) || isPlainObject(original)
    ? value
    : undefined;
}

/** Not by comparing with `Object.prototype`, because Jest has one of its own. */
function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
