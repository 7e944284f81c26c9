// What a request's form has sent. merge.ts lists its hidden fields.
import type { Request } from 'express';
import { MalformedBody } from '../../advice/index.js';
import {
  hasForm,
  MOST_PAIRS,
  nestedFormValues,
  readForm,
  type Values,
} from '../binding/url-encoded.js';
import { chosenFields, chosenValues, shownIn, toChooseAgain } from './merge.js';
import { storedFor } from './stored.js';
import { copyNamedBy } from './trail.js';

export { editable } from './merge.js';

export interface Submission extends Values {
  readonly _key: string;
  /** The fields that an earlier save of this same form changed. See `noteEarlierSave`. */
  readonly _savedBefore: string[];
}

const submissions = new WeakMap<Request, Submission>();
const trails = new WeakMap<Request, string>();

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
  const values = hasForm(req) ? { ...nestedFormValues(req), ...(await readForm(req)) } : {};
  assertFewFields(values);
  const { key: _key, trail } = copyNamedBy(String(values._key ?? ''));
  trails.set(req, trail);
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

/** Which copy of its form the request has sent. See trail.ts. */
export function trailOf(req: Request): string {
  return trails.get(req) ?? '';
}
