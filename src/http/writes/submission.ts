// What a request's form has sent. merge.ts lists its hidden fields.
import { randomUUID } from 'node:crypto';
import type { Request } from 'express';
import { MalformedBody } from '../../advice/index.js';
import {
  hasForm,
  MOST_PAIRS,
  nestedFormValues,
  readForm,
  type Values,
} from '../binding/url-encoded.js';
import type { Outcome } from './keyed-writes.js';
import { chosenFields, chosenValues, shownIn, toChooseAgain } from './merge.js';
import { storedFor } from './stored.js';

export { editable } from './merge.js';

export interface Submission extends Values {
  readonly _key: string;
}

const KEY = /^[\w-]{16,64}$/;

const submissions = new WeakMap<Request, Submission>();
const earlierSaves = new WeakMap<Request, Outcome>();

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
  // A form with no key is given one, so that the retry which its error page offers is safe too.
  const _key = KEY.exec(String(values._key ?? ''))?.[0] ?? randomUUID();
  const submission = await withChoices(req, { ...values, _key });
  if (hasForm(req)) submissions.set(req, submission);
  return submission;
}

/** What was sent, if the request got as far as reading a form. */
export function submissionOf(req: Request): Submission | undefined {
  return submissions.get(req);
}

export function noteEarlierSave(req: Request, outcome: Outcome): void {
  earlierSaves.set(req, outcome);
}

/** What the request's form did when it was saved before, if it was. */
export function earlierSaveOf(req: Request): Outcome | undefined {
  return earlierSaves.get(req);
}
