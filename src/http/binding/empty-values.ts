// A blank or `null` is `null` where a field accepts `null`, and otherwise counts as missing.
// A field cannot see the `nullable` or `optional` around it, so those are taught this rule instead.
import { z } from 'zod';
import { Field, isEmpty } from './field.js';
import { layersOf, mapParts, withInput, withOutput } from './schema-parts.js';

type Schema = z.core.$ZodType;

const adapted = new WeakMap<Schema, Schema>();

/** A copy of the schema that follows the rule at every depth, and leaves missing members out of its result. */
export function withEmptyValues<S extends Schema>(schema: S): S {
  const copy = adapted.get(schema) ?? adapt(schema);
  adapted.set(schema, copy);
  return copy as S;
}

function adapt(schema: Schema): Schema {
  const copy = mapParts(schema, withEmptyValues);
  if (schema instanceof z.ZodObject) return withOutput(copy, withoutUndefined);
  if (isNullableField(schema)) return replacingEmpty(copy, null);
  // In `field.nullable().optional()`, the blank goes on to `nullable`.
  const isOptionalField =
    allowsMissing(schema) && hasField(schema) && !layersOf(schema).some(isNullableField);
  return isOptionalField ? replacingEmpty(copy, undefined) : copy;
}

function hasField(schema: Schema): boolean {
  return layersOf(schema).some((layer) => layer instanceof Field);
}

function isNullableField(schema: Schema): boolean {
  return allowsNull(schema) && hasField(schema);
}

function allowsNull(schema: Schema): boolean {
  return schema instanceof z.ZodUnion
    ? schema.options.some(isNull)
    : schema instanceof z.ZodNullable;
}

function isNull(schema: Schema): boolean {
  return schema instanceof z.ZodNull || (schema instanceof z.ZodLiteral && schema.values.has(null));
}

function allowsMissing(schema: Schema): boolean {
  return [z.ZodOptional, z.ZodDefault, z.ZodPrefault].some((wrapper) => schema instanceof wrapper);
}

function replacingEmpty(schema: Schema, standIn: null | undefined): Schema {
  return withInput(schema, (value) => (value !== undefined && isEmpty(value) ? standIn : value));
}

/** Otherwise `{ ...stored, ...patch }` would wipe what the patch left out. */
function withoutUndefined(members: object): object {
  return Object.fromEntries(Object.entries(members).filter(([, value]) => value !== undefined));
}

/** Whether a blank means `null` to this schema, which may be any. */
export function acceptsNull(schema: z.ZodType): boolean {
  try {
    const { success, data } = schema.safeParse(null);
    // Success is not enough: `z.coerce.number()` would turn a blank into 0.
    return success && (data === null || layersOf(schema, ['in']).some(allowsNull));
  } catch {
    // A `preprocess` that expects text.
    return false;
  }
}
