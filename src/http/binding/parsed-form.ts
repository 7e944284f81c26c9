// The values of a form that other middleware has parsed into `req.body`: `express.urlencoded()`, or multer.
import { memberOf } from '../../advice/index.js';

type Texts = Record<string, string | string[]>;

const DEEPEST = 32;

/** What was parsed, and what the app has added, such as a user's id. Nested values are left out. */
export function valuesIn(parsed: object): Texts {
  return textsOf(Object.entries(parsed));
}

/**
 * The values whose names the parser has taken apart, such as `address[city]` and `tags[]`, under those names.
 * `express.urlencoded()` renumbers `qty[7]`, so an index is given only if the parser `keepsIndexes`.
 */
export function nestedValuesIn(parsed: object, { keepsIndexes }: { keepsIndexes: boolean }): Texts {
  function entriesOf(value: unknown, name: string, depth: number): [string, unknown][] {
    if (!isList(value) && !isPlainObject(value)) return depth > 0 ? [[name, value]] : [];
    const isOfScalars = isList(value) && Object.values(value).every(isScalar);
    const members = depth < DEEPEST && (keepsIndexes || !isOfScalars) ? Object.entries(value) : [];
    const names = depth > 0 ? [name, `${name}[]`] : [`${name}[]`];
    return [
      ...(isOfScalars ? names.map((alias): [string, unknown] => [alias, value]) : []),
      ...members.flatMap(([key, member]) => entriesOf(member, `${name}[${key}]`, depth + 1)),
    ];
  }
  return textsOf(Object.entries(parsed).flatMap(([name, value]) => entriesOf(value, name, 0)));
}

/** Puts each value where the parser would have: under its name, or nested by the brackets in that. */
export function assignTo(parsed: object, values: Texts): void {
  // A parser that takes names apart leaves no bracket in any.
  const nests = !Object.keys(parsed).some((name) => name.includes('['));
  for (const [name, value] of Object.entries(values)) {
    if (!nests || !name.endsWith(']')) {
      Reflect.set(parsed, name, value);
      continue;
    }
    const keys = name.split(/[[\]]/).filter(Boolean);
    const last = keys.pop() ?? '';
    const holder = keys.reduce(ownObjectIn, parsed);
    Reflect.set(holder, last, name.endsWith('[]') ? [value].flat().filter(Boolean) : value);
  }
}

function ownObjectIn(holder: object, key: string): object {
  const found = Object.hasOwn(holder, key) ? memberOf(holder, key) : undefined;
  const inner = typeof found === 'object' && found !== null ? found : {};
  Reflect.set(holder, key, inner);
  return inner;
}

/** Browsers send every line break as CRLF, whatever the field held. */
export function withPlainLineBreaks(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

function textsOf(entries: readonly (readonly [string, unknown])[]): Texts {
  const values = Object.create(null) as Texts;
  for (const [name, value] of entries) {
    if (typeof value === 'string') values[name] = withPlainLineBreaks(value);
    else if (isScalar(value)) values[name] = String(value);
    // The field `a[999999999]` makes a list of that length, with one value.
    else if (Array.isArray(value)) values[name] = Object.values(value).filter(isScalar).map(String);
  }
  return values;
}

function isScalar(value: unknown): boolean {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return [null, Object.prototype].includes(Object.getPrototypeOf(value) as object | null);
}
