import { expect, test } from 'vitest';
import { applyDatePattern, readDate } from '../../../src/http/binding/dates.js';

const read = (value) => readDate(value, 'Due date');

test.each([
  ...[
    '2026-03-01',
    '2026/03/01',
    '2026-3-1',
    '1 March 2026',
    'Mar 1, 2026',
    'MARCH 1st, 2026',
    '01-Mar-2026',
    '01.03.2026',
    '2026-03-01T23:30:00-08:00',
    '2026-03-01T00:30:00.000+14:00',
    '2026-03-01 00:00:00',
  ].map((text) => [text, '2026-03-01']),
  ...['25/12/2026', '12/25/2026', '25.12.2026', '25-12-2026'].map((text) => [text, '2026-12-25']),
  ['04/04/2026', '2026-04-04'],
  ['Sept. 2, 2026', '2026-09-02'],
  ['2024-02-29', '2024-02-29'],
])('%s is %s', (text, day) => {
  expect(read(text)).toBe(day);
});

test.each([
  '2023-02-30',
  '2026-13-01',
  '31/04/2026',
  '25/12/26',
  '0001-01-01',
  '12026-01-01',
  '2026-02-30T10:00Z',
  '2026-03-01T25:00',
  'tomorrow',
  '2026',
  20260301,
  {},
])('%j is no date', (value) => {
  expect(read(value).code).toBe('invalid');
});

test('a date that reads two ways is shown both', () => {
  expect(read('03/04/2026')).toMatchObject({
    code: 'ambiguous',
    message: expect.stringContaining('2026-04-03 or 2026-03-04'),
  });
});

test("a scope's pattern settles it, and leaves other forms alone", () => {
  expect(applyDatePattern('03/04/2026', 'MM/dd/yyyy')).toBe('2026-03-04');
  expect(applyDatePattern('2026-04-03', 'MM/dd/yyyy')).toBe('2026-04-03');
});

test.each(['25/12/26', '12/25/26', '25.12.26', '1 March 26', '۲۵/۱۲/۲۶'])(
  '%s is told that its year is too short',
  (text) => {
    expect(read(text).message).toBe('Due date needs four digits for its year, as in 2026-03-01.');
  },
);

test.each(['tomorrow', '1er mars 2026', '2026-02-30', '0026-03-01', '32/13/26'])(
  '%s is shown forms that can be read',
  (text) => {
    const examples = /like (.*) or (.*)\.$/.exec(read(text).message).slice(1);
    expect(examples.map(read)).toEqual(['2026-03-01', '2026-03-01']);
  },
);
