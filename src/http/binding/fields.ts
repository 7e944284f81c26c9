import type { z } from 'zod';
import type { BindingRules } from '../../advice/index.js';
import { LARGEST_AMOUNT, readAmount, SMALLEST_AMOUNT } from './amounts.js';
import { applyDatePattern, readDate } from './dates.js';
import { cleanText, field, Prose } from './field.js';
import { InvalidValue, type Reader } from './reading.js';
import { compose, identifierOfAtMost, textOfAtMost } from './text.js';

export function text(label: string, maxLength: number, example: string): z.ZodType<string> {
  const documented = { type: 'string', minLength: 1, maxLength, example };
  return field(label, textOfAtMost(maxLength), documented);
}

/** Text with no invisible character. */
export function identifier(label: string, maxLength: number, example: string): z.ZodType<string> {
  const description = 'No invisible or control characters.';
  const documented = { type: 'string', minLength: 1, maxLength, description, example };
  return field(label, identifierOfAtMost(maxLength), documented);
}

/** Text that keeps its whitespace. It is not trimmed. */
export function prose(label: string, maxLength: number, example: string): z.ZodType<string> {
  const clean = (sent: string): string => compose(sent.replaceAll('\r\n', '\n'));
  const documented = { type: 'string', minLength: 1, maxLength, example };
  return field(label, textOfAtMost(maxLength), documented, { clean, Class: Prose });
}

/** Money, from 0.01 up. It refuses 0. */
export function amount(label: string): z.ZodType<number> {
  return field(label, readAmount, {
    type: ['number', 'string'],
    minimum: SMALLEST_AMOUNT,
    maximum: LARGEST_AMOUNT,
    description: 'At most two decimals. Text such as `2,378.75` or `2.378,75` is read too.',
    example: 2378.75,
  });
}

/** Left out, it is `null`. Under `optional` or `patchOf`, it stays left out. */
export function optionalDate(label: string): z.ZodType<string | null> {
  const documented = {
    type: ['string', 'null'],
    description:
      'Send `YYYY-MM-DD`. Any other common form is read too, if it can be read only one way. ' +
      'A timestamp in UTC, as from `toISOString()`, is refused unless it is midnight.',
    example: '2027-03-01',
  };
  const options = { clean: cleanDate, ifEmpty: null };
  return field<string | null>(label, readDate, documented, options).nullable().meta(documented);
}

function cleanDate(sent: string, rules: BindingRules): string {
  const date = cleanText(sent, rules);
  return rules.datePattern ? applyDatePattern(date, rules.datePattern) : date;
}

/** Reads one value, which is text in a path, query or form, and may be a number in JSON. */
function scalar<T>(read: (text: string) => T | undefined, expected: string): Reader<T> {
  return (value, label) => {
    if (Array.isArray(value)) return new InvalidValue('repeated', `Give ${label} only once.`);
    const isScalar = typeof value === 'string' || typeof value === 'number';
    return (
      (isScalar ? read(String(value)) : undefined) ??
      new InvalidValue('invalid', `${label} must be ${expected}.`)
    );
  };
}

/** By default, it is at most what a column of Prisma's `Int` holds. */
export function wholeNumber(
  label: string,
  minimum: number,
  maximum = 2_147_483_647,
): z.ZodType<number> {
  const isBounded = maximum !== Infinity;
  const read = (digits: string): number | undefined => {
    const number = /^(-(?!0+$))?\d+$/.test(digits)
      ? Math.min(Number(digits), Number.MAX_SAFE_INTEGER)
      : NaN;
    return number >= minimum && number <= maximum ? number : undefined;
  };
  const range = isBounded ? `from ${minimum} to ${maximum}` : `of ${minimum} or more`;
  const documented = { type: 'integer', minimum, ...(isBounded && { maximum }) };
  return field(label, scalar(read, `a whole number ${range}`), documented);
}

/** One of the choices, in any letter case. */
export function choice<const T extends string>(label: string, choices: readonly T[]): z.ZodType<T> {
  const read = (word: string): T | undefined =>
    choices.find((candidate) => candidate.toLowerCase() === word.toLowerCase());
  const documented = { type: 'string', enum: choices };
  return field(label, scalar(read, `one of ${choices.join(', ')}`), documented);
}

/** A bigint, so that an id of any size is looked up, and named in a 404, exactly as it was given. */
export const id: z.ZodType<bigint> = field(
  'The id',
  scalar(
    (digits) => (/^0*[1-9]\d*$/.test(digits) ? BigInt(digits) : undefined),
    'a positive whole number',
  ),
  { type: 'integer', minimum: 1, example: 1 },
);
