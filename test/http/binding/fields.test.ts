import { expect, test } from 'vitest';
import { choice, wholeNumber } from '../../../src/http/binding/fields.js';

const read = (field, value) => {
  const { data, error } = field.safeParse(value);
  return data ?? error.issues[0].params.code;
};

test.each([
  [300, 300],
  ['300', 300],
  [-5, -5],
  [-6, 'invalid'],
  [1.5, 'invalid'],
  [3_000_000_000, 'invalid'],
  [true, 'invalid'],
  [['1', '2'], 'repeated'],
  [undefined, 'required'],
])('as a whole number from -5, %j gives %j', (value, result) => {
  expect(read(wholeNumber('Pages', -5), value)).toBe(result);
});

test('a choice that is no text is invalid, not repeated', () => {
  expect(read(choice('Cover', ['hard', 'soft']), {})).toBe('invalid');
});
