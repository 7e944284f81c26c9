// The members at the top of a body, form or query. They may be any zod schema, and not only a field.
import { z } from 'zod';
import type { BindingRules } from '../../advice/index.js';
import { acceptsNull } from './empty-values.js';
import { cleanText, isEmpty, Prose } from './field.js';
import { createdWith } from './patch.js';
import { layersOf } from './schema-parts.js';
import type { Values } from './url-encoded.js';

/** Gives a plain schema, such as `z.string()`, the cleaning that a field does for itself. */
export function cleanMember(value: unknown, schema: z.ZodType, rules: BindingRules): unknown {
  if (value === undefined) return undefined;
  // A PATCH must see a blank, to clear the member or to refuse.
  if (isEmpty(value)) return createdWith(schema) || acceptsNull(schema) ? null : undefined;
  if (typeof value !== 'string') return value;
  return layersOf(schema).some((layer) => layer instanceof Prose) ? value : cleanText(value, rules);
}

/** Such a member must have no key when it is missing. Any other gets one, so that its schema runs. */
export function isExactlyOptional(schema: z.ZodType): boolean {
  const layers = layersOf(schema, ['in']);
  const hasFallback = layers.some((layer) => layer instanceof z.core.$ZodCatch);
  return !hasFallback && layers.some((layer) => layer instanceof z.core.$ZodExactOptional);
}

/** A form or a query cannot say that one value is a list. The schema can. */
export function withLists(values: Values, { shape }: z.ZodObject): Values {
  const lists = Object.entries<z.ZodType>(shape).flatMap(([name, schema]) => {
    const value = values[name];
    const isListOfOne = typeof value === 'string' && !isEmpty(value) && takesOnlyLists(schema);
    return isListOfOne ? [[name, [value]] as const] : [];
  });
  return Object.assign(Object.create(null) as Values, values, Object.fromEntries(lists));
}

/** None of these takes text itself, as a `preprocess`, a `catch` or a union with text does. */
const AROUND_A_LIST = [
  ...[z.ZodOptional, z.ZodExactOptional, z.ZodNonOptional, z.ZodNullable, z.ZodNull],
  ...[z.ZodDefault, z.ZodPrefault, z.ZodReadonly, z.ZodPipe, z.ZodLazy, z.ZodUnion],
];

function takesOnlyLists(schema: z.ZodType): boolean {
  const inner = layersOf(createdWith(schema) ?? schema, ['in']).filter(
    (layer) => !AROUND_A_LIST.some((wrapper) => layer instanceof wrapper),
  );
  return inner.length > 0 && inner.every((layer) => layer instanceof z.ZodArray);
}
