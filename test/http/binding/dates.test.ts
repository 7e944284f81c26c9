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
  ...[
    ...['1st of March 2027', 'Monday, 1 March 2027', 'mon. 1st of march, 2027', 'Mon Mar 01 2027'],
    ...['1. 3. 2027', '1.\u00A03.\u00A02027', 'Monday 2027-03-01'],
    ...[
      '2027-03-01T00:00:00.000Z',
      '2027-03-01T00:00+00:00',
      '2027-03-01T23:00:00',
      '2027-03-01T23:00+01:00',
    ],
  ].map((text) => [text, '2027-03-01']),
  ['Wednesday, 22nd of September, 2027', '2027-09-22'],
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

test.each([
  ['2027-02-28T23:00:00.000Z', '2027-02-28 or 2027-03-01'],
  ['2027-02-28T11:00:00z', '2027-02-28 or 2027-03-01'],
  ['2027-03-01 05:00:00+00', '2027-03-01 or 2027-02-28'],
  ['2027-03-01T00:00:00.001+00:00', '2027-03-01 or 2027-02-28'],
])('%s names no one day, and is told to write %s', (text, days) => {
  expect(read(text)).toMatchObject({ code: 'ambiguous', message: expect.stringContaining(days) });
});

test('a day that was picked in any zone is read rightly, or is offered as one of two', () => {
  for (let minutes = -12 * 60; minutes <= 14 * 60; minutes += 15) {
    const answer = read(new Date(Date.UTC(2027, 2, 1, 0, -minutes)).toISOString());
    if (minutes === 0) expect(answer).toBe('2027-03-01');
    else expect(answer.message).toMatch(/Write .*2027-03-01/);
  }
});

test('a wrong weekday is refused by name', () => {
  expect(read('Tues, 1 March 2027')).toMatchObject({
    code: 'invalid',
    message: 'Due date says Tuesday, but 2027-03-01 is a Monday. Correct one of them.',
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
