// A blank or `null` is `null` where a field accepts `null`, and otherwise counts as missing.
// A field cannot see the `nullable` or `optional` around it, so those are taught this rule instead.
import { z } from 'zod';
import { Field, isEmpty } from './field.js';
import { layersOf, mapParts, withInput, withOutput } from './schema-parts.js';

type Schema = z.core.$ZodType;

const adapted = new WeakMap<Schema, Schema>();

/** A copy of the schema that follows the rule at every depth, and leaves missing members out of its result. */
export function withEmptyValues<S extends Schema>(schema: S): S {
  const copy = adapted.get(schema) ?? adapt(mapParts(schema, withEmptyValues));
  adapted.set(schema, copy);
  return copy as S;
}

function adapt(schema: Schema): Schema {
  if (schema instanceof z.ZodObject) return withOutput(schema, withoutUndefined);
  const [isNullable, isOptional] = [allowsNull(schema), allowsMissing(schema)];
  if (!isNullable && !isOptional) return schema;

  const layers = layersOf(schema);
  if (!layers.some((layer) => layer instanceof Field)) return schema;
  if (isNullable) return replacingEmpty(schema, null);
  // In `field.nullable().optional()`, the blank goes on to `nullable`.
  return layers.some(allowsNull) ? schema : replacingEmpty(schema, undefined);
}

export function allowsNull(schema: Schema): boolean {
  if (schema instanceof z.ZodUnion) return schema.options.some((one) => one instanceof z.ZodNull);
  return schema instanceof z.ZodNullable;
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
