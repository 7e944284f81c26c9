// A form says in hidden fields what a program says in headers.
import { createHash, randomUUID } from 'node:crypto';
import type { Request } from 'express';
import { hasForm, readForm, type Values } from '../binding/url-encoded.js';

export interface Submission extends Values {
  /** Names one showing of the form, however often that is sent. */
  readonly _key: string;
}

const submissions = new WeakMap<Request, Submission>();

export function digest(...parts: readonly (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('base64url');
}

/** Browsers rewrite line breaks, which is no change of the visitor's. */
function fieldDigest(value: unknown): string {
  return digest(String(value).replace(/\r\n?/g, '\n')).slice(0, 11);
}

/** The values for a form that changes something stored, with a note of what the visitor is shown. */
export function editable(version: string, fields: Record<string, string>): Values {
  const shown = Object.entries(fields).map(([name, value]) => `${name}:${fieldDigest(value)}`);
  return { ...fields, _version: version, _shown: shown.join(' ') };
}

export function changedFields(form: Submission): string[] {
  return String(form._shown ?? '')
    .split(' ')
    .flatMap((entry) => {
      const [name = '', shown] = entry.split(':');
      return shown && shown !== fieldDigest(form[name]) ? name : [];
    });
}

export async function readSubmission(req: Request): Promise<Submission> {
  const values = hasForm(req) ? await readForm(req) : {};
  const offered = String(values._key ?? '');
  // A form with no key is given one, so that the retry which its error page offers is safe too.
  const submission = { ...values, _key: /^[\w-]{16,64}$/.test(offered) ? offered : randomUUID() };
  if (hasForm(req)) submissions.set(req, submission);
  return submission;
}

/** What was sent, if the request got as far as reading a form. */
export function submissionOf(req: Request): Submission | undefined {
  return submissions.get(req);
}
