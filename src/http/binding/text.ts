import { firstInvisible } from '../../text/invisible.js';
import { InvalidValue, type Reader } from './reading.js';

const ENDLESS_MARKS = /(?<!\p{M})\p{M}{201}/u;

const UNSTORABLE: readonly (readonly [RegExp, string])[] = [
  [/\0/, 'a NUL character'],
  [/\p{Surrogate}/u, 'half of a surrogate pair, such as an emoji cut in two'],
  [ENDLESS_MARKS, 'a character with over 200 combining marks'],
];

/** NFC. It takes quadratic time in a run of marks, so an endless run is left to be refused. */
export function compose(text: string): string {
  return ENDLESS_MARKS.test(text) ? text : text.normalize('NFC');
}

export function textOfAtMost(maxLength: number): Reader<string> {
  return (value, label) => {
    if (typeof value !== 'string')
      return new InvalidValue('invalid_type', `${label} must be one piece of text.`);
    const [, problem] = UNSTORABLE.find(([pattern]) => pattern.test(value)) ?? [];
    if (problem)
      return new InvalidValue('invalid_character', `${label} contains ${problem}. Remove it.`);

    // A character is a code point, and only a text that is long in UTF-16 units needs counting.
    const length = value.length > maxLength ? Array.from(value).length : value.length;
    if (length <= maxLength) return value;
    const [most, has] = [maxLength, length].map((count) => count.toLocaleString('en-GB'));
    return new InvalidValue(
      'too_long',
      `${label} can have at most ${most} characters, and has ${has}.`,
    );
  };
}

/** Text that tells things apart, so two that look the same must be the same. */
export function identifierOfAtMost(maxLength: number): Reader<string> {
  const readText = textOfAtMost(maxLength);
  return (value, label) => {
    const text = readText(value, label);
    const hidden = typeof text === 'string' && firstInvisible(text);
    if (!hidden) return text;
    const problem = `an invisible or control character, ${hidden.name}, at position ${hidden.place}`;
    return new InvalidValue('invalid_character', `${label} has ${problem}. Remove it.`);
  };
}
