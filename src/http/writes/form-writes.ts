// A form sends its version and its key in hidden fields. docs/api.md says what its visitor sees.
import type { Request } from 'express';
import { pathOf } from '../../advice/index.js';
import type { VersionCondition } from '../../db/versions.js';
import { receive } from '../binding/body.js';
import { conditionOf } from '../conditions.js';
import { apiWrite } from './api-writes.js';
import type { Change, Write } from './change.js';
import { digest } from './digest.js';
import { idempotencyKey } from './idempotency-key.js';
import type { KeyedWrite, KeyedWrites, Outcome } from './keyed-writes.js';
import { storedFor } from './stored.js';
import { changedFields, noteEarlierSave, readSubmission, type Submission } from './submission.js';

export function formWrite(keyed: KeyedWrites): Write {
  return (change) => async (req, res) => {
    await receive(req);
    const form = await readSubmission(req);
    const condition = conditionOfForm(req, form);
    if (idempotencyKey(req) === undefined) {
      await keyed.sendOnce(res, saveOf(req, form, change));
    } else {
      // A program has posted the form, and its header is the key.
      await apiWrite(keyed)(() => change(req, condition))(req, res);
    }
  };
}

/** The same key with other values is no mistake, as it is in the API: the visitor went Back. */
function saveOf(req: Request, form: Submission, change: Change): KeyedWrite {
  const changed = changedFields(form);
  return {
    key: `form ${form._key}`,
    fingerprint: fingerprintOf(req, form),
    // Once another save has replaced its values, a repeat must not be answered "Saved".
    async isOutdated({ saved }) {
      if (saved === undefined) return false;
      const now = await digestOfStored(req, changed);
      return now !== undefined && now !== saved;
    },
    async run(earlier, isRepeat) {
      if (earlier?.changed) noteEarlierSave(req, earlier.changed);
      const alsoSeen = isRepeat ? [] : ownVersion(earlier, changed);
      const reply = await change(req, conditionOfForm(req, form, alsoSeen));
      return { reply, changed, saved: await digestOfStored(req, changed) };
    },
  };
}

function fingerprintOf(req: Request, form: Submission): string {
  const fields = Object.entries(form).filter(
    ([name]) => name !== '_key' && name !== '_savedBefore',
  );
  return digest(pathOf(req), JSON.stringify(fields.sort()));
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
 * version that it made is accepted too. A duplicated tab has the same key, though, and must conflict.
 * If the form would undo a field that the first save changed, it may be either, so the visitor is asked.
 */
function ownVersion(earlier: Outcome | undefined, changed: readonly string[]): string[] {
  const version = earlier?.reply.version;
  return version && earlier.changed?.every((name) => changed.includes(name)) ? [version] : [];
}

/** A digest of what is stored now in these fields of the request's form. */
async function digestOfStored(req: Request, names: readonly string[]): Promise<string | undefined> {
  const stored = names.length > 0 ? await storedFor(req) : undefined;
  return stored && digest(...names.map((name) => String(stored[name])));
}
