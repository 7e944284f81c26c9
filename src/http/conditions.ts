// If-Match and If-None-Match (RFC 9110, section 13).
import type { Request, RequestHandler } from 'express';
import { ValidationFailed } from '../advice/index.js';
import type { VersionCondition } from '../db/versions.js';

/** Each tag becomes a part of the write's SQL. */
const MOST_TAGS = 100;

/**
 * Apache turns the ETag `"1-2"` into `"1-2-gzip"` when it compresses, and other proxies do the same.
 * Only a version, or a tag that Express made, is recognised: a route's own tag may well end in `-br`.
 */
const WITH_CODING =
  /^(\d+--?\d+|[\da-f]+-(?:[\w+/]{27}|[\da-f]{11}))(?:--?|;)(?:gzip|br|deflate|zstd|compress)$/;

/** The tags that a header lists. Ours are strong, so a `W/` was added by a proxy, and is ignored. */
export function tagsIn(req: Request, field: 'If-Match' | 'If-None-Match'): string[] | undefined {
  const header = req.get(field);
  if (header === undefined || header === '*') return undefined;
  const matches = header.matchAll(/(?:W\/)?"([^"]*)"|[^\s,]+/g);
  const tags = Array.from(matches, ([bare, quoted]) => quoted ?? bare);
  if (tags.length <= MOST_TAGS) return tags;
  const message = `${field} can list at most ${MOST_TAGS} tags, and has ${tags.length}.`;
  throw new ValidationFailed([{ field, code: 'too_long', message }]);
}

export function conditionOf(req: Request): VersionCondition | undefined {
  // A condition applies only to a row that exists, so `If-None-Match: *` always fails.
  if (req.get('If-None-Match') === '*') return { oneOf: [] };
  const oneOf = tagsIn(req, 'If-Match')?.map(withoutCoding);
  const noneOf = tagsIn(req, 'If-None-Match')?.map(withoutCoding);
  return (oneOf ?? noneOf) && { oneOf, noneOf };
}

/** Express decides on a 304 by itself, so it must be given the tags as we sent them. */
export const restoreProxiedTags: RequestHandler = ({ headers }, _res, next) => {
  const header = headers['if-none-match'];
  if (header) headers['if-none-match'] = header.split('"').map(withoutCoding).join('"');
  next();
};

function withoutCoding(tag: string): string {
  return WITH_CODING.exec(tag)?.[1] ?? tag;
}
