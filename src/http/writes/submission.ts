// A form says in hidden fields what a program says in headers.
import { randomUUID } from 'node:crypto';
import type { Request } from 'express';
import { MalformedBody } from '../../advice/index.js';
import { hasForm, MOST_PAIRS, readForm, type Values } from '../binding/url-encoded.js';
import { chosenFields, chosenValues, toChooseAgain } from './choices.js';
import { fieldDigest, formatShown, shownExcept, shownIn } from './shown.js';
import { storedFor } from './stored.js';

export interface Submission extends Values {
  /** Names one showing of the form, however often that is sent. */
  readonly _key: string;
  /** The fields that an earlier save of this same form changed. See `noteEarlierSave`. */
  readonly _savedBefore: string[];
}

const submissions = new WeakMap<Request, Submission>();

/** The values for a form that changes something stored, with a note of what the visitor is shown. */
export function editable(version: string, fields: Record<string, string>): Values {
  const shown = new Map(Object.entries(fields).map(([name, value]) => [name, fieldDigest(value)]));
  return { ...fields, _version: version, _shown: formatShown(shown) };
}

export function changedFields(form: Submission): string[] {
  return [...shownIn(form)]
    .filter(([name, shown]) => shown !== fieldDigest(form[name]))
    .map(([name]) => name);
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
  // Where this form has saved before, its base says nothing: a return to it may be someone's undo.
  const shown = shownExcept(form, form._savedBefore);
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

/** Carries out the choices of a conflict page. If that cannot be done, the visitor is asked again. */
async function withChoices(req: Request, form: Submission): Promise<Submission> {
  if (chosenFields(form).length === 0) return form;
  const undecided = { ...form, ...toChooseAgain(form) };
  // If the request times out during the read, this is the form that the error page shows.
  submissions.set(req, undecided);
  const stored = await storedFor(req);
  const chosen = stored && chosenValues(form, stored);
  return chosen ? { ...form, ...chosen } : undecided;
}

/** `_shown` may name as many fields as a form can have. A parser of the app's own may allow more of those. */
function assertFewFields(form: Values): void {
  const most = Math.max(MOST_PAIRS, Object.keys(form).length);
  if (shownIn(form).size > most) throw new MalformedBody(`The form has more than ${most} fields.`);
}

export async function readSubmission(req: Request): Promise<Submission> {
  const values = hasForm(req) ? await readForm(req) : {};
  assertFewFields(values);
  const offered = String(values._key ?? '');
  // A form with no key is given one, so that the retry which its error page offers is safe too.
  const _key = /^[\w-]{16,64}$/.test(offered) ? offered : randomUUID();
  const submission = await withChoices(req, { ...values, _key, _savedBefore: [] });
  if (hasForm(req)) submissions.set(req, submission);
  return submission;
}

/** Tells a conflict page which fields this same form changed when it was saved before. */
export function noteEarlierSave(req: Request, changed: readonly string[]): void {
  const submission = submissions.get(req);
  if (submission) submissions.set(req, { ...submission, _savedBefore: [...changed] });
}

/** What was sent, if the request got as far as reading a form. */
export function submissionOf(req: Request): Submission | undefined {
  return submissions.get(req);
}
