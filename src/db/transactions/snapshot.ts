// Prisma reads a call's arguments when the call begins. Ours may wait for its turn, while a loop changes them.
import { types } from 'node:util';
import { isObjectEnumValue, makeTypedQueryFactory } from '@prisma/client/runtime/client';
import { memberOf } from '../../advice/index.js';
import { Prisma } from '../generated/client.js';

/** A copy in which Prisma will read what it would read in the arguments now. */
export function snapshotOf(args: unknown): unknown {
  try {
    return copyOf(args);
  } catch {
    // Such as a `toJSON` that throws. Prisma will meet that too, and report it as it does elsewhere.
    return args;
  }
}

function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  // Nothing changes a `Decimal` or a `DbNull`.
  if (Prisma.Decimal.isDecimal(value) || isObjectEnumValue(value)) return value;
  if (types.isBoxedPrimitive(value)) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  if (types.isDate(value)) return new Date(value);
  // A Buffer's own `slice` would share its memory.
  if (types.isTypedArray(value)) return Uint8Array.prototype.slice.call(value);
  if (types.isAnyArrayBuffer(value) || types.isDataView(value)) return structuredClone(value);
  if (isTypedSql(value)) return makeTypedQueryFactory(value.sql)(...value.values.map(copyOf));
  return copyOfObject(value);
}

/** It keeps its class, by which Prisma knows a reference to a field, `Prisma.sql` and `Prisma.skip`. */
function copyOfObject(object: object): object {
  // A model's call reads inherited members, and raw SQL does not. So they stay inherited.
  const inherited = Object.create(Reflect.getPrototypeOf(object)) as object;
  const copy = Object.create(inherited) as object;
  for (const name in object) {
    const value = copyOf(Reflect.get(object, name));
    const holder = Object.hasOwn(object, name) ? copy : inherited;
    Object.defineProperty(holder, name, { value, enumerable: true, writable: true });
  }
  const toJSON = memberOf(object, 'toJSON');
  if (typeof toJSON === 'function') {
    // It may need private members, which the copy lacks.
    const json = copyOf(toJSON.call(object));
    Object.defineProperty(copy, 'toJSON', { value: () => json });
  }
  return copy;
}

function isTypedSql(value: object): value is { sql: string; values: unknown[] } {
  return '$$PrismaTypedSql' in value;
}
