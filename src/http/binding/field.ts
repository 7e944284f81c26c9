// What all the fields share. A field cleans its own input, so it means the same anywhere in a schema.
import { z } from 'zod';
import type { BindingRules } from '../../advice/index.js';
import { isBlank } from '../../text/invisible.js';
import { InvalidValue, type Reader } from './reading.js';
import { compose } from './text.js';

/** Outside a request's binding, as in a plain `schema.parse()`, text is trimmed too. */
let currentRules: BindingRules = { trim: true };

/** zod passes a field nothing but its value. Parsing is synchronous, so no other request sees these rules. */
export function withRules<T>(rules: BindingRules, parse: () => T): T {
  const before = currentRules;
  currentRules = rules;
  try {
    return parse();
  } finally {
    currentRules = before;
  }
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && isBlank(value));
}

export function cleanText(text: string, { trim }: BindingRules): string {
  return compose(trim ? text.trim() : text);
}

interface FieldOptions<T> {
  /** Default: `cleanText`. */
  readonly clean?: (text: string, rules: BindingRules) => string;
  /** What an empty value gives. Default: the error `required`. */
  readonly ifEmpty?: T | InvalidValue;
  /** Default: `Field`. */
  readonly Class?: typeof Field;
}

/** A field that cleans a value, and then reads it. `documented` is its JSON Schema in the API reference. */
export function field<T>(
  label: string,
  read: Reader<T>,
  documented: z.GlobalMeta,
  options: FieldOptions<T> = {},
): z.ZodType<T> {
  const required = new InvalidValue('required', `${label} is required.`);
  const { clean = cleanText, ifEmpty = required, Class = Field } = options;
  const transform = (value: unknown, { issues }: z.core.ParsePayload): T => {
    const cleaned = typeof value === 'string' ? clean(value, currentRules) : value;
    const result = isEmpty(value) ? ifEmpty : read(cleaned, label);
    if (!(result instanceof InvalidValue)) return result;
    const { code, message } = result;
    issues.push({ code: 'custom', input: value, message, params: { code } });
    return z.NEVER;
  };
  return new Class({ type: 'transform', transform }).meta(documented) as z.ZodType<T>;
}

/** A `z.transform` that can be told from the app's own. */
export const Field: z.core.$constructor<z.ZodTransform> = z.core.$constructor(
  'Field',
  (schema, definition) => {
    z.ZodTransform.init(schema, definition);
  },
);

/** The field that keeps its whitespace. `bind`, which trims the text at the top level, leaves it alone. */
export const Prose = z.core.$constructor<z.ZodTransform>('Prose', (schema, definition) => {
  Field.init(schema, definition);
});
