// Prisma reads a call's arguments when the call begins. Ours may wait for its turn, while a loop changes them.
import { types } from 'node:util';
import { isObjectEnumValue } from '@prisma/client/runtime/client';
import { memberOf } from '../../advice/index.js';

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
  // A Buffer's own `slice` would share its memory.
  if (types.isTypedArray(value)) return Uint8Array.prototype.slice.call(value);
  if (types.isAnyArrayBuffer(value) || types.isDataView(value)) return structuredClone(value);
  if (isPlainDate(value)) return new Date(value);
  if (isBetterLeftAlone(value)) return value;
  if (hasToJson(value)) return withJsonOfNow(value);
  if (Array.isArray(value)) return value.map(copyOf);
  if (Reflect.getPrototypeOf(value) !== Object.prototype) return copyOfInstance(value, copyOf);
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, copyOf(member)]));
}

function isPlainDate(value: object): value is Date {
  return types.isDate(value) && value.constructor === Date && !Object.hasOwn(value, 'toJSON');
}

/** A copy of these could lose what they hold, or what Prisma knows them by. */
function isBetterLeftAlone(value: object): boolean {
  return (
    value instanceof Date ||
    types.isDate(value) ||
    (Array.isArray(value) && value.constructor !== Array) ||
    types.isBoxedPrimitive(value) ||
    isObjectEnumValue(value) || // such as `DbNull`
    'toFixed' in value || // a decimal
    '$$PrismaTypedSql' in value
  );
}

interface WithToJson {
  toJSON: () => unknown;
}

function hasToJson(value: unknown): value is WithToJson {
  return typeof memberOf(value, 'toJSON') === 'function';
}

/** Prisma reads only what `toJSON` gives. The members stay for an extension, and need no copy. */
function withJsonOfNow(object: WithToJson): object {
  // Such a `toJSON` may depend on its argument, which is the name that the value has in its parent.
  if (object.toJSON.length > 0 || Array.isArray(object)) return object;
  const given = object.toJSON();
  // What `{ secret, ...rest } = this` leaves has the same `toJSON`, so following that would never end.
  const json = hasToJson(given) ? given : copyOf(given);
  const copy = copyOfInstance(object, (member) => member);
  return Object.defineProperty(copy, 'toJSON', { value: () => json });
}

/** It keeps its class, by which Prisma knows a reference to a field, `Prisma.sql` and `Prisma.skip`. */
function copyOfInstance(object: object, copyOfMember: (member: unknown) => unknown): object {
  // A model's call reads inherited members, and raw SQL does not. So they stay inherited.
  const inherited = Object.create(Reflect.getPrototypeOf(object)) as object;
  const copy = Object.create(inherited) as object;
  for (const name in object) {
    const value = copyOfMember(Reflect.get(object, name));
    const holder = Object.hasOwn(object, name) ? copy : inherited;
    Object.defineProperty(holder, name, { value, enumerable: true, writable: true });
  }
  return copy;
}
