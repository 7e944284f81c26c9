// The members at the top of a body, form or query. They may be any zod schema, and not only a field.
import type { z } from 'zod';
import type { BindingRules } from '../../advice/index.js';
import { allowsNull } from './empty-values.js';
import { cleanText, isEmpty, Prose } from './field.js';
import { layersOf } from './schema-parts.js';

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
    return success && (data === null || layersOf(schema, ['in']).some(allowsNull));
  } catch {
    // A `preprocess` that expects text.
    return false;
  }
}
