// The members at the top of a body, form or query. They may be any zod schema, and not only a field.
import { z } from 'zod';
import type { BindingRules } from '../../advice/index.js';
import { cleanText, isEmpty, Prose } from './field.js';

/** Gives a plain schema, such as `z.string()`, the cleaning that a field does for itself. */
export function cleanMember(value: unknown, schema: z.ZodType, rules: BindingRules): unknown {
  if (value === undefined) return undefined;
  if (isEmpty(value)) return acceptsNull(schema) ? null : undefined;
  if (typeof value !== 'string') return value;
  return layersOf(schema).some((layer) => layer instanceof Prose) ? value : cleanText(value, rules);
}

function acceptsNull(schema: z.ZodType): boolean {
  try {
    const { success, data } = schema.safeParse(null);
    // Success is not enough: `z.coerce.number()` would turn a blank into 0.
    const isNullable = layersOf(schema).some((layer) => layer instanceof z.ZodNullable);
    return success && (data === null || isNullable);
  } catch {
    // A `preprocess` that expects text.
    return false;
  }
}

/** The schema, and those that it hands the same value to, as `optional` does. */
function layersOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  return [schema, ...innerSchemas(schema).flatMap(layersOf)];
}

function innerSchemas(schema: z.core.$ZodType): readonly z.core.$ZodType[] {
  if (schema instanceof z.ZodPipe) return [schema.in, schema.out];
  if (schema instanceof z.ZodUnion) return schema.options;
  if (schema instanceof z.ZodLazy) return [schema.unwrap()];
  const { def } = schema._zod;
  return 'innerType' in def ? [def.innerType as z.core.$ZodType] : [];
}
