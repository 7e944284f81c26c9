// A form says in hidden fields what a program says in headers.
import { createHash, randomUUID } from 'node:crypto';
import type { Request } from 'express';
import { hasForm, readForm, type Values } from '../binding/url-encoded.js';
import { storedFor } from './stored.js';

export interface Submission extends Values {
  /** Names one showing of the form, however often that is sent. */
  readonly _key: string;
  /** The fields that an earlier save of this same form changed. The write fills it in. */
  readonly _savedBefore: string[];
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

/** The digest of each field as the form first showed it. */
function shownIn(form: Values): Map<string, string> {
  const entries = String(form._shown ?? '').matchAll(/(\w+):(\S+)/g);
  return new Map(Array.from(entries, ([, name = '', shown = '']) => [name, shown]));
}

export function changedFields(form: Submission): string[] {
  return [...shownIn(form)].flatMap(([name, shown]) =>
    shown === fieldDigest(form[name]) ? [] : name,
  );
}

export interface Merge {
  /** What the visitor typed, and what is stored now in each field that they left alone. */
  readonly values: Values;
  /** The fields that the visitor left alone, and that have changed. */
  readonly refreshed: readonly string[];
  /** The fields for which the visitor must choose between their own value and the stored one. */
  readonly contested: readonly string[];
}

/** A three-way merge of a stale form and what is stored now. Their base is what the form first showed. */
export function mergeWithStored(form: Submission, stored: Values): Merge {
  const shown = shownIn(form);
  // Where this form has saved before, its base says nothing: a return to it may be someone's undo.
  for (const name of form._savedBefore) shown.delete(name);
  const differing = [...shownIn(stored)]
    .filter(([name, now]) => now !== shown.get(name) && now !== fieldDigest(form[name]))
    .map(([name]) => name);
  const refreshed = differing.filter((name) => shown.get(name) === fieldDigest(form[name]));
  return {
    values: { ...form, ...Object.fromEntries(refreshed.map((name) => [name, stored[name] ?? ''])) },
    refreshed,
    contested: differing.filter((name) => !refreshed.includes(name)),
  };
}

/** A conflict page sends `_choice_<field>=stored` without the value, since both might not fit one request. */
async function withChoices(req: Request, form: Submission): Promise<Submission> {
  const isChosen = (name: string): boolean => String(form[`_choice_${name}`]).startsWith('stored');
  const chosen = [...shownIn(form)].filter(([name]) => isChosen(name));
  if (chosen.length === 0) return form;
  // For a read that times out, or finds another value. With no version the form conflicts, and a
  // field with no base is asked about.
  const bases = [...shownIn(form)].filter(([name]) => !isChosen(name));
  const _shown = bases.map((base) => base.join(':')).join(' ');
  const undecided = { ...form, _key: randomUUID(), _version: 'none', _shown };
  submissions.set(req, undecided);
  const stored = await storedFor(req);
  if (!stored || chosen.some(([name, base]) => base !== fieldDigest(stored[name])))
    return undecided;
  return { ...form, ...Object.fromEntries(chosen.map(([name]) => [name, stored[name] ?? ''])) };
}

export async function readSubmission(req: Request): Promise<Submission> {
  const values = hasForm(req) ? await readForm(req) : {};
  const offered = String(values._key ?? '');
  // A form with no key is given one, so that the retry which its error page offers is safe too.
  const _key = /^[\w-]{16,64}$/.test(offered) ? offered : randomUUID();
  const submission = await withChoices(req, { ...values, _key, _savedBefore: [] });
  if (hasForm(req)) submissions.set(req, submission);
  return submission;
}

/** What was sent, if the request got as far as reading a form. */
export function submissionOf(req: Request): Submission | undefined {
  return submissions.get(req);
}
