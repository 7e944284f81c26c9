// A form sends its version and its key in hidden fields. docs/forms.md says what its visitor sees.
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
import type { KeyedWrite, KeyedWrites } from './keyed-writes.js';
import { changedFields, shownIn, valuesToKeep } from './merge.js';
import { digestOfSaved, fateOf } from './read-back.js';
import { noteEarlierSave, readSubmission, type Submission } from './submission.js';
import { uploadDigests } from './uploads.js';

export function formWrite(db: Transactions, keyed: KeyedWrites): Write {
  return (change) => async (req, res) => {
    await receive(req);
    const form = await readSubmission(req);
    const condition = conditionOfForm(req, form);
    const changeAsChosen: Change = (_req, versions) => {
      overrideForm(req, valuesToKeep(form));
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

/** A condition that no row meets. */
const NO_VERSION: VersionCondition = { oneOf: [] };

/**
 * A form saves once. Another request under its key may be a further change, an older draft or a duplicated
 * tab. We cannot tell which, so the visitor is shown it first, on a form with a new key.
 */
async function saveOf(
  db: Transactions,
  req: Request,
  form: Submission,
  change: Change,
): Promise<KeyedWrite> {
  const changed = changedFields(form);
  return {
    key: callersKey(req, `form ${form._key}`),
    fingerprint: await fingerprintOf(req, form),
    fateOf: (earlier) => fateOf(db, req, earlier),
    async run(earlier, isRepeat) {
      if (earlier) noteEarlierSave(req, earlier);
      if (earlier && !isRepeat) {
        // An edit's own change says why it cannot be made: its record may have changed, or gone.
        if (form._version) await change(req, NO_VERSION);
        throw new FormSuperseded();
      }
      const reply = await change(req, conditionOfForm(req, form));
      const saved = form._shown ? await digestOfSaved(db, req, changed) : undefined;
      return { reply, changed, saved };
    },
  };
}

async function fingerprintOf(req: Request, form: Submission): Promise<string> {
  // In a parsed body, an object may be the app's own, and differ each time. The form's are those that it showed.
  const nested = hasParsedMultipart(req) ? {} : nestedFormValues(req);
  const shown = shownIn(form);
  const fields = Object.entries(form)
    .filter(([name]) => name !== '_key')
    .filter(([name]) => !Object.hasOwn(nested, name) || shown.has(name.replace(/^_choice_/, '')));
  return digest(pathOf(req), JSON.stringify(fields.sort()), ...(await uploadDigests(req)));
}

/** The form's version takes the place of If-Match. */
function conditionOfForm(req: Request, { _version }: Submission): VersionCondition | undefined {
  const ofHeaders = conditionOf(req);
  return _version ? { ...ofHeaders, oneOf: [String(_version)] } : ofHeaders;
}
