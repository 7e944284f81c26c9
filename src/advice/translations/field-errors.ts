import { types } from 'node:util';
import { memberOf, textOf } from '../errors/causes.js';
import type { FieldError } from '../errors/fault.js';

const DEEPEST_DATA = 32;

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
function plainMembers(owner: object, parents: readonly object[] = []): object {
  return Object.fromEntries(
    Object.entries(owner).map(([name, value]) => [name, plainData(value, [...parents, owner])]),
  );
}

function plainData(value: unknown, parents: readonly object[]): unknown {
  if (typeof value !== 'object' || value === null || types.isDate(value)) return value;
  if (parents.includes(value) || parents.length > DEEPEST_DATA) return undefined;
  if (Array.isArray(value)) return value.map((item) => plainData(item, [...parents, value]));
  return isPlainObject(value) ? plainMembers(value, parents) : undefined;
}

/** Not by comparing with `Object.prototype`, because Jest has one of its own. */
function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
