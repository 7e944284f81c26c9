import { DateTime } from 'luxon';
import { asciiDigits } from '../../text/digits.js';
import { isolated } from '../../text/direction.js';
import { InvalidValue } from './reading.js';

/** Every one is tried, and a date that two of them read differently is refused. */
const PATTERNS = [
  ...['yyyy-M-d', 'yyyy/M/d', 'yyyy.M.d'],
  ...['d/M/yyyy', 'M/d/yyyy', 'd-M-yyyy', 'M-d-yyyy'],
  // Nobody who writes dots puts the month first.
  'd.M.yyyy',
  ...['d MMMM yyyy', 'd MMM yyyy', 'd-MMM-yyyy', 'MMMM d yyyy', 'MMM d yyyy'],
];

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d.*)$/i;
const LONGEST_TEXT = 40;
const CALENDAR = { zone: 'utc', locale: 'en-US' };

const PARSERS = PATTERNS.map((pattern) => DateTime.buildFormatParser(pattern, CALENDAR));

/** A calendar day as `YYYY-MM-DD`. It is never an instant, so no time zone can move it. */
export function readDate(value: unknown, label: string): string | InvalidValue {
  const days =
    typeof value === 'string' && value.length <= LONGEST_TEXT ? daysIn(asciiDigits(value)) : [];
  const [day, other] = days;
  if (day === undefined) {
    return new InvalidValue('invalid', `${label} must be a real date, such as 2026-03-01.`);
  }
  if (other === undefined) return day;
  return new InvalidValue(
    'ambiguous',
    `${label} ${isolated(String(value))} is ambiguous: it can be read two ways. Write ${day} or ${other}.`,
  );
}

/** Rewrites a date in a scope's own pattern. Any other is left for `readDate` to judge. */
export function applyDatePattern(text: string, pattern: string): string {
  return isoDay(DateTime.fromFormat(asciiDigits(text), pattern, CALENDAR)) ?? text;
}

function daysIn(text: string): string[] {
  const [, spelledDay, time = ''] = TIMESTAMP.exec(text) ?? [];
  if (spelledDay) {
    return DateTime.fromISO(`${spelledDay}T${time}`, CALENDAR).isValid ? daysIn(spelledDay) : [];
  }
  const plain = text
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, '')
    .replace(/\bsept\b/i, 'Sep')
    .replace(/(?<=[a-z])\./i, ' ')
    .replace(/[\s,]+/g, ' ');
  const readings = PARSERS.map((parser) => DateTime.fromFormatParser(plain, parser, CALENDAR));
  return [...new Set(readings.flatMap((reading) => isoDay(reading) ?? []))];
}

/** A year under 1000 is a typing mistake, and drivers read some of those as another century. */
function isoDay(reading: DateTime): string | undefined {
  return reading.year >= 1000 && reading.year <= 9999
    ? (reading.toISODate() ?? undefined)
    : undefined;
}
