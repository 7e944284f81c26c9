import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { parse } from 'content-type';
import type { Format } from '../handlers/answer.js';

const HTML = 'text/html';
const JSON_TYPE = 'application/json';
const PROBLEM = 'application/problem+json';
/** The work of finding a tag's fallbacks grows with the square of its length. */
const LONGEST_TAG = 100;
/** What Java's `HttpURLConnection` sends by itself. Older versions add the bare `*`. */
const JAVA_DEFAULT = /^text\/html, ?image\/gif, ?image\/jpeg, ?(\*; ?q=0?\.2, ?)?\*\/\*; ?q=0?\.2$/;

/** The format in which this client wants its errors. */
export function formatOf({ headers }: IncomingMessage): Format {
  const qualities = acceptedTypes(headers);
  const json = qualities.get(JSON_TYPE) ?? qualities.get('application/*') ?? qualities.get('*/*');
  const html = qualities.get(HTML) ?? 0;
  const ranksJsonHigher =
    (json ?? 0) > html ||
    [...qualities].some(([type, quality]) => /[/+]json$/.test(type) && quality > html);
  const isAjax = String(headers['x-requested-with']).toLowerCase() === 'xmlhttprequest';
  if (html > 0 && !ranksJsonHigher && !isAjax) return 'page';
  return prefersProblem(qualities, json ?? 0) ? 'problem' : 'json';
}

/** The one of these further types that the client prefers to each of ours, if there is one. */
export function preferredAmong(
  { headers }: IncomingMessage,
  types: readonly string[],
): string | undefined {
  const qualities = [...acceptedTypes(headers)].filter(
    ([type]) =>
      [...types, HTML, JSON_TYPE, PROBLEM].includes(type) || /^(\*|application)\/\*$/.test(type),
  );
  // In a tie, a named type beats a wildcard, and then the one that is named first wins.
  const isWild = (type: string): number => Number(type.endsWith('*'));
  const [type = '', quality = 0] =
    qualities.sort(([a, p], [b, q]) => q - p || isWild(a) - isWild(b))[0] ?? [];
  return quality > 0 && types.includes(type) ? type : undefined;
}

/** RFC 4647's lookup: each language that the client wants is tried, with its fallbacks, before the next. */
export function chooseLanguage(
  { headers }: IncomingMessage,
  available: readonly string[],
): string | undefined {
  const qualities = qualitiesIn(headers['accept-language'] ?? '');
  const byTag = new Map(available.map((tag) => [tag.toLowerCase(), tag]));
  const chosen = [...qualities]
    .filter(([range, quality]) => quality > 0 && range.length <= LONGEST_TAG)
    .sort(([, p], [, q]) => q - p)
    .flatMap(([range]) => fallbacksOf(range))
    .find((tag) => byTag.has(tag) && qualities.get(tag) !== 0);
  return chosen && byTag.get(chosen);
}

/** For `zh-Hant-TW`: `zh-hant-tw`, `zh-hant` and `zh`. */
export function fallbacksOf(tag: string): string[] {
  const parts = tag.toLowerCase().split('-');
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('-'));
}

function prefersProblem(qualities: ReadonlyMap<string, number>, json: number): boolean {
  const problem = qualities.get(PROBLEM) ?? 0;
  if (problem !== json) return problem > json;
  const namedFirst = [...qualities.keys()].find((type) => type === PROBLEM || type === JSON_TYPE);
  return problem > 0 && namedFirst === PROBLEM;
}

function acceptedTypes({ accept = '' }: IncomingHttpHeaders): Map<string, number> {
  return qualitiesIn(JAVA_DEFAULT.test(accept) ? '' : accept);
}

/** The rules above need the qualities themselves, which negotiation libraries keep private. */
function qualitiesIn(accept: string): Map<string, number> {
  const qualities = new Map<string, number>();
  for (let start = 0; start < accept.length;) {
    const { type, parameters, index } = parse(accept, { comma: true, start });
    const quality = Number(parameters.q ?? 1);
    if (quality >= 0 && !qualities.has(type)) qualities.set(type, Math.min(quality, 1));
    start = index + 1;
  }
  return qualities;
}
