import { DateTime, Info, type TokenParser } from 'luxon';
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

const WEEKDAYS = Info.weekdays('long', CALENDAR);
/** From this hour in UTC, it is already the next day somewhere. Before it, it is still the last. */
const FIRST_MIDNIGHT = 10;

const parserFor = (pattern: string): TokenParser => DateTime.buildFormatParser(pattern, CALENDAR);
const PARSERS = PATTERNS.map(parserFor);
/** Only to say why a date is refused. Its century is not guessed. */
const SHORT_YEAR_PARSERS = PATTERNS.map((pattern) => parserFor(pattern.replace('yyyy', 'yy')));

/** A calendar day as `YYYY-MM-DD`. It is never an instant, so no time zone can move it. */
export function readDate(value: unknown, label: string): string | InvalidValue {
  const text = typeof value === 'string' && value.length <= LONGEST_TEXT ? asciiDigits(value) : '';
  const { weekday, date } = splitWeekday(text);
  const [day, other] = daysIn(date, PARSERS);
  if (day === undefined) return new InvalidValue('invalid', `${label} ${mistakeIn(date)}`);
  if (other !== undefined) {
    return new InvalidValue(
      'ambiguous',
      `${label} ${isolated(String(value))} is ambiguous: it can be read two ways. Write ${day} or ${other}.`,
    );
  }
  const realWeekday = DateTime.fromISO(day, CALENDAR).toFormat('cccc');
  if (!weekday || weekday === realWeekday) return day;
  return new InvalidValue(
    'invalid',
    `${label} says ${weekday}, but ${day} is a ${realWeekday}. Correct one of them.`,
  );
}

/** A weekday may come first, in full or cut short, as in `Tues. 2 March 2027`. */
function splitWeekday(text: string): { weekday?: string; date: string } {
  const [start, word] = /^([a-z]{3,})[\s.,]+/.exec(text.toLowerCase()) ?? [];
  const weekday = word && WEEKDAYS.find((name) => name.toLowerCase().startsWith(word));
  return start && weekday ? { weekday, date: text.slice(start.length) } : { date: text };
}

function mistakeIn(text: string): string {
  const hasShortYear = !/\d{4}/.test(text) && daysIn(text, SHORT_YEAR_PARSERS).length > 0;
  return hasShortYear
    ? 'needs four digits for its year, as in 2026-03-01.'
    : 'must be a real date, written like 2026-03-01 or 1 March 2026.';
}

/** Rewrites a date in a scope's own pattern. Any other is left for `readDate` to judge. */
export function applyDatePattern(text: string, pattern: string): string {
  return isoDay(DateTime.fromFormat(asciiDigits(text), pattern, CALENDAR)) ?? text;
}

function daysIn(text: string, parsers: readonly TokenParser[]): string[] {
  const [, spelledDay, time = ''] = TIMESTAMP.exec(text) ?? [];
  if (spelledDay) return daysIn(spelledDay, parsers).flatMap((day) => daysAt(day, time));
  const plain = text
    .replace(/(?<=\d)(st|nd|rd|th)\b(\s+of\b)?/i, '')
    .replace(/(?<=\d\.)\s+(?=\d)/g, '')
    .replace(/\bsept\b/i, 'Sep')
    .replace(/(?<=[a-z])\./i, ' ')
    .replace(/[\s,]+/g, ' ');
  const readings = parsers.map((parser) => DateTime.fromFormatParser(plain, parser, CALENDAR));
  return [...new Set(readings.flatMap((reading) => isoDay(reading) ?? []))];
}

/** A timestamp names its own day, unless it is in UTC: a date picker in Berlin sends 1 March as 28 February, 23:00. */
function daysAt(day: string, time: string): string[] {
  // Any zone but UTC will do for a time that has no offset.
  const moment = DateTime.fromISO(`${day}T${time}`, { zone: 'UTC+1', setZone: true });
  if (!moment.isValid) return [];
  const isInUtc = moment.isOffsetFixed && moment.offset === 0;
  if (!isInUtc || moment.equals(moment.startOf('day'))) return [day];
  return [day, moment.plus({ days: moment.hour < FIRST_MIDNIGHT ? -1 : 1 }).toISODate()];
}

/** A year under 1000 is a typing mistake, and drivers read some of those as another century. */
function isoDay(reading: DateTime): string | undefined {
  return reading.year >= 1000 && reading.year <= 9999
    ? (reading.toISODate() ?? undefined)
    : undefined;
}
