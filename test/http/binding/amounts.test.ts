import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readAmount } from '../../../src/http/binding/amounts.js';

const read = (value) => readAmount(value, 'Amount');

test.each([
  ...[
    2378.75,
    '2378.75',
    '2,378.75',
    '2.378,75',
    '2 378,75',
    '2378,75',
    '2\u202f378,75',
    "2'378.75",
    '+2378.75',
  ].map((text) => [text, 2378.75]),
  ['1,234,567', 1_234_567],
  ['1.234.567', 1_234_567],
  ['12,34,567.50', 1_234_567.5],
  ['1 234', 1234],
  ['1,23', 1.23],
  ['.5', 0.5],
  [1.1 * 3, 3.3],
  ['59.9700', 59.97],
  ['1.234,5000', 1234.5],
])('%j is %d', (value, expected) => {
  expect(read(value)).toBe(expected);
});

test.each([
  ...['1,234', '1.234', '100.000', '59.970'].map((value) => [value, 'ambiguous']),
  ...[
    0.001,
    1.005,
    1e-7,
    3.30000000000001,
    '59.9701',
    '1000,000',
    '10,0000',
    '59,9700',
    ',500',
    '0.125',
    '2378.755',
    '1,234.567',
  ].map((value) => [value, 'too_precise']),
  ...[0, -5, '-5', '0,00', 1e10, 1e300, Infinity].map((value) => [value, 'out_of_range']),
  ...[
    'abc',
    '1,2,3',
    '1,234,56',
    '12 34',
    '1.2.3',
    '1.23.456',
    '12.34.567,50',
    '0x10',
    '$5',
    '.',
    '-',
    true,
    [1],
    {},
  ].map((value) => [value, 'invalid']),
])('%j is refused as %s', (value, code) => {
  expect(read(value).code).toBe(code);
});

test('an ambiguous amount is shown a form to use', () => {
  expect(read('1,234').message).toMatch(/two ways.*1234\.00/);
});

test('any amount, as any of these locales prints it, is read exactly', () => {
  const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'es-ES');
  const property = fc.property(
    fc.integer({ min: 1, max: 999_999_999_999 }),
    locales,
    (cents, locale) => {
      const amount = cents / 100;
      expect(read(amount)).toBe(amount);
      expect(read(amount.toLocaleString(locale, { minimumFractionDigits: 2 }))).toBe(amount);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a price times a quantity is read as its exact total', () => {
  const cents = fc.integer({ min: 1, max: 99_999_999 });
  const property = fc.property(cents, fc.integer({ min: 1, max: 9999 }), (price, quantity) => {
    expect(read((price / 100) * quantity)).toBe((price * quantity) / 100);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
