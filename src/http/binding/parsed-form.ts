// The values of a form that other middleware has parsed into `req.body`: `express.urlencoded()`, or multer.
import { memberOf } from '../../advice/index.js';

export type Values = Record<string, string | string[]>;

const DEEPEST = 32;

/** Where a parser has put a field: `address[city]` is the member `city` of the object `address`. */
interface Place {
  readonly name: string;
  readonly holder: object;
  readonly key: string;
}

/** What was parsed, and what the app has added, such as a user's id. Nested values are left out. */
export function valuesIn(parsed: object): Values {
  return textsOf(Object.entries(parsed));
}

/** The nested values, under the names that they have in the form. */
export function nestedValuesIn(parsed: object): Values {
  return textsOf(
    nestedPlacesIn(parsed).map(({ name, holder, key }) => [name, memberOf(holder, key)]),
  );
}

export function assignTo(parsed: object, values: Values): void {
  if (Object.keys(values).length === 0) return;
  const places = new Map(nestedPlacesIn(parsed).map((place) => [place.name, place]));
  for (const [name, value] of Object.entries(values)) {
    const { holder, key } = places.get(name) ?? { holder: parsed, key: name };
    Reflect.set(holder, key, value);
  }
}

/** Browsers send every line break as CRLF, whatever the field held. */
export function withPlainLineBreaks(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

function textsOf(entries: readonly (readonly [string, unknown])[]): Values {
  const values = Object.create(null) as Values;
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

function nestedPlacesIn(holder: object, prefix = '', depth = 0): Place[] {
  return Object.entries(holder).flatMap(([key, value]: [string, unknown]) => {
    const name = depth === 0 ? key : `${prefix}[${key}]`;
    if (hasFields(value) && depth < DEEPEST) return nestedPlacesIn(value, name, depth + 1);
    return depth === 0 ? [] : [{ name, holder, key }];
  });
}

/** A plain object, or a list that is not simply one of values. */
function hasFields(value: unknown): value is object {
  if (Array.isArray(value)) return !Object.values(value).every(isScalar);
  if (typeof value !== 'object' || value === null) return false;
  return [null, Object.prototype].includes(Object.getPrototypeOf(value) as object | null);
}
