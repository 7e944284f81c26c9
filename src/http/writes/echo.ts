// Which forms may be shown again. One that no browser would send could cost a page of many times its size.
import ejs from 'ejs';
import type { Request } from 'express';
import { isCompressed, LIMIT_BYTES } from '../binding/body.js';
import { hasParsedMultipart } from '../binding/url-encoded.js';
import { submissionOf, type Submission } from './submission.js';

/** A browser sends a quote as `%22`, and a page shows it as `&#34;`. */
const BROWSERS_GROWTH = 5 / 3;

export function submissionToShow(req: Request): Submission | undefined {
  const form = submissionOf(req);
  if (!form || isCompressed(req)) return undefined;
  // In a form with files, a browser sends text as it is.
  if (hasParsedMultipart(req)) return form;
  // A parser of the app's own may have a higher limit.
  const largestForm = Math.max(LIMIT_BYTES, Number(req.headers['content-length'] ?? 0));
  return bytesInPage(form) <= largestForm * BROWSERS_GROWTH ? form : undefined;
}

function bytesInPage(form: Submission): number {
  // The key is short, and may be ours. A list that another parser has read stands under `tags` and `tags[]`.
  const counts = (name: string): boolean =>
    name !== '_key' && !(name.endsWith('[]') && Object.hasOwn(form, name.slice(0, -2)));
  const texts = Object.entries(form).flatMap(([name, value]) => (counts(name) ? value : []));
  return Buffer.byteLength(ejs.escapeXML(texts.join('')));
}
