import { TextDecoder } from '@exodus/bytes/encoding.js';
import type { Request } from 'express';
import { MalformedBody, MalformedRequest, memberOf } from '../../advice/index.js';
import { parsedBody, readText, UTF8, type MediaType } from './body.js';
import { assignTo, nestedValuesIn, valuesIn, withPlainLineBreaks } from './parsed-form.js';

export type Values = Record<string, string | string[]>;

const FORM: MediaType = {
  name: 'application/x-www-form-urlencoded',
  pattern: /^application\/x-www-form-urlencoded$/,
};

const MULTIPART: MediaType = { name: 'multipart/form-data', pattern: /^multipart\/form-data$/ };

export const MOST_PAIRS = 1000;
const STRAY_PERCENT = /%(?![\da-f]{2})/i;

const overrides = new WeakMap<Request, Values>();

export function hasForm(req: Request): boolean {
  return Boolean(req.is(FORM.name)) || hasParsedMultipart(req);
}

/** We do not read a form with files ourselves, but middleware such as multer may have. */
export function hasParsedMultipart(req: Request): boolean {
  return Boolean(req.is(MULTIPART.name)) && parsedBody(req, MULTIPART) !== undefined;
}

function parsedForm(req: Request): object | undefined {
  return parsedBody(req, hasParsedMultipart(req) ? MULTIPART : FORM);
}

/** The fields with names such as `address[city]`, if other middleware has made objects of them. */
export function nestedFormValues(req: Request): Values {
  return nestedValuesIn(parsedForm(req) ?? {}, { keepsIndexes: hasParsedMultipart(req) });
}

export async function readForm(req: Request): Promise<Values> {
  const parsed = parsedForm(req);
  if (parsed) {
    // `express.urlencoded()` nests values only if the app asks it to, and the app then reads them itself.
    const nested = hasParsedMultipart(req) ? nestedFormValues(req) : {};
    // Unless the app has changed them since, overrides stay exactly as they were given.
    const given = Object.entries(overrides.get(req) ?? {});
    const unchanged = given.filter(([name, value]) => memberOf(parsed, name) === value);
    return Object.assign(valuesIn(parsed), nested, Object.fromEntries(unchanged));
  }
  const { text = '', charset } = await readText(req, FORM);
  const sent = parsePairs(text, charset, (problem) => new MalformedBody(`The form ${problem}`));
  return Object.assign(sent, overrides.get(req));
}

/** Puts these values in place of the form's. They go into a parsed `req.body`, where the app can still change them. */
export function overrideForm(req: Request, values: Values): void {
  const parsed = hasForm(req) && parsedForm(req);
  if (parsed) assignTo(parsed, values);
  overrides.set(req, values);
}

export function readQuery({ originalUrl }: Request): Values {
  const query = /\?([^#]*)/.exec(originalUrl)?.[1] ?? '';
  return parsePairs(query, UTF8, (problem) => new MalformedRequest(`The query ${problem}`));
}

/** Unlike Node's parsers, this refuses what it would otherwise have to repair or drop. */
function parsePairs(text: string, charset: string, malformed: (problem: string) => Error): Values {
  const decode = (part: string): string => {
    try {
      return withPlainLineBreaks(decodePart(part.replaceAll('+', ' '), charset));
    } catch {
      throw malformed(`has percent-encoding that is broken, or is not valid ${charset}.`);
    }
  };

  const pairs = text.split('&', MOST_PAIRS + 1);
  if (pairs.length > MOST_PAIRS) throw malformed(`has more than ${MOST_PAIRS} values.`);
  const values = Object.create(null) as Values;
  for (const pair of pairs.filter(Boolean)) {
    const split = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = decode(pair.slice(0, split));
    const value = decode(pair.slice(split + 1));
    const earlier = values[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else values[name] = earlier === undefined ? value : [earlier, value];
  }
  return values;
}

function decodePart(part: string, charset: string): string {
  if (!part.includes('%')) return part;
  if (STRAY_PERCENT.test(part))
    throw new URIError('A % is not followed by two hexadecimal digits.');
  // Inside a value, a byte-order mark is a part of the text.
  const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
  // Raw text beyond ASCII is already decoded. Escapes and the ASCII among them are still bytes.
  const runs = part.split(/([^\0-\x7f]+)/).map((run, index) => {
    if (index % 2 === 1) return run;
    const bytes = run.replace(/%../g, (escape) =>
      String.fromCharCode(parseInt(escape.slice(1), 16)),
    );
    return decoder.decode(Buffer.from(bytes, 'latin1'));
  });
  return runs.join('');
}
