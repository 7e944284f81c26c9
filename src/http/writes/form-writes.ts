// A form sends its version and its key in hidden fields. docs/api.md says what its visitor sees.
import type { Request } from 'express';
import { pathOf } from '../../advice/index.js';
import type { Transactions } from '../../db/transactions.js';
import type { VersionCondition } from '../../db/versions.js';
import { FormSuperseded } from '../../errors/controller.errors.js';
import { receive } from '../binding/body.js';
import { hasParsedMultipart, nestedFormValues, overrideForm } from '../binding/url-encoded.js';
import { conditionOf } from '../conditions.js';
import { apiWrite } from './api-writes.js';
import { callersKey } from './caller.js';
import type { Change, Write } from './change.js';
import { digest } from './digest.js';
import { idempotencyKey } from './idempotency-key.js';
import type { KeyedWrite, KeyedWrites, Outcome } from './keyed-writes.js';
import { changedFields, shownIn, valuesToKeep } from './merge.js';
import { digestOfSaved, fateOf } from './read-back.js';
import { noteEarlierSave, readSubmission, trailOf, type Submission } from './submission.js';
import { followsOn } from './trail.js';
import { uploadDigests } from './uploads.js';

export function formWrite(db: Transactions, keyed: KeyedWrites): Write {
  return (change) => async (req, res) => {
    await receive(req);
    const form = await readSubmission(req);
    const condition = conditionOfForm(req, form);
    const changeAsChosen: Change = (_req, versions) => {
      // The change sees the same key in each copy of a form.
      overrideForm(req, { ...valuesToKeep(form), ...(trailOf(req) && { _key: form._key }) });
      return change(req, versions);
    };
    if (idempotencyKey(req) === undefined) {
      await keyed.sendOnce(res, await saveOf(db, req, form, changeAsChosen));
    } else {
      // A program has posted the form, and its header is the key.
      await apiWrite(keyed)(() => changeAsChosen(req, condition))(req, res);
    }
  };
}

/** The same key with other values is no mistake, as it is in the API: the visitor went Back. */
async function saveOf(
  db: Transactions,
  req: Request,
  form: Submission,
  change: Change,
): Promise<KeyedWrite> {
  const changed = changedFields(form);
  const trail = trailOf(req);
  return {
    key: callersKey(req, `form ${form._key}`),
    fingerprint: await fingerprintOf(req, form),
    fateOf: (earlier) => fateOf(db, req, earlier),
    async run(earlier, isRepeat) {
      const isOlderDraft = !isRepeat && !followsOn(trail, earlier?.trail);
      // A form that has a version conflicts with the later save, and the visitor then sees both.
      if (isOlderDraft && !form._version) throw new FormSuperseded();
      if (earlier?.changed) noteEarlierSave(req, earlier.changed);
      const alsoSeen = isRepeat || isOlderDraft ? [] : ownVersion(earlier, changed);
      const reply = await change(req, conditionOfForm(req, form, alsoSeen));
      const saved = form._shown ? await digestOfSaved(db, req, changed) : undefined;
      return { reply, changed, saved, trail };
    },
  };
}

async function fingerprintOf(req: Request, form: Submission): Promise<string> {
  // In a parsed body, an object may be the app's own, and differ each time. The form's are those that it showed.
  const nested = hasParsedMultipart(req) ? {} : nestedFormValues(req);
  const shown = shownIn(form);
  const fields = Object.entries(form)
    .filter(([name]) => name !== '_key' && name !== '_savedBefore')
    .filter(([name]) => !Object.hasOwn(nested, name) || shown.has(name.replace(/^_choice_/, '')));
  return digest(pathOf(req), JSON.stringify(fields.sort()), ...(await uploadDigests(req)));
}

/** The form's version takes the place of If-Match. */
function conditionOfForm(
  req: Request,
  { _version }: Submission,
  alsoSeen: readonly string[] = [],
): VersionCondition | undefined {
  const ofHeaders = conditionOf(req);
  return _version ? { ...ofHeaders, oneOf: [String(_version), ...alsoSeen] } : ofHeaders;
}

/**
 * A visitor who saves, goes Back and saves again should not conflict with their own first save, so the
 * version that it made is accepted too. A duplicated tab has the same key, and cannot be told from that:
 * if it changes every field that the first save changed, it overwrites them. If it would put one back,
 * that may or may not be meant, so the visitor is asked.
 */
function ownVersion(earlier: Outcome | undefined, changed: readonly string[]): string[] {
  const version = earlier?.reply.version;
  return version && earlier.changed?.every((name) => changed.includes(name)) ? [version] : [];
}
