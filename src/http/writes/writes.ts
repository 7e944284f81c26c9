import { setTimeout as sleep } from 'node:timers/promises';
import type { Request, Response } from 'express';
import { pathOf, type Action } from '../../advice/index.js';
import type { IdempotencyKeys } from '../../db/idempotency-keys.js';
import type { Transactions } from '../../db/transactions.js';
import type { VersionCondition } from '../../db/versions.js';
import { IdempotencyKeyInUse, IdempotencyKeyReused } from '../../errors/controller.errors.js';
import { receive } from '../binding/body.js';
import { conditionOf, tagsIn } from '../conditions.js';
import { idempotencyKey } from './idempotency-key.js';
import { send, type Reply } from './reply.js';
import { storedFor } from './stored.js';
import { changedFields, digest, readSubmission } from './submission.js';

/** Makes one change. Pass `condition` to the service: it names the version that the client has seen. */
export type Change = (req: Request, condition?: VersionCondition) => Promise<Reply>;

/** Turns a change into an action that is conditional, and safe to repeat. */
export type Write = (change: Change) => Action;

export interface Writes {
  readonly api: Write;
  readonly form: Write;
}

interface Outcome {
  readonly reply: Reply;
  /** The fields that a form's visitor had changed. */
  readonly changed?: readonly string[];
  /** A digest of what the write left in those fields. */
  readonly saved?: string | undefined;
}

interface Result extends Outcome {
  /** For a replay: the seconds since the write. */
  readonly age?: number;
}

interface KeyedWrite {
  readonly key: string;
  readonly fingerprint: string;
  /** Whether the same request must be run again, instead of getting its first answer. */
  readonly isOutdated?: (earlier: Outcome) => Promise<boolean>;
  /** `earlier` is the outcome of another request under the same key. */
  readonly run: (earlier: Outcome | undefined, isRepeat: boolean) => Promise<Outcome>;
}

const REPEAT_PATIENCE_MS = 3000;
const REPEAT_POLL_MS = 50;
const DOUBLE_CLICK_SECONDS = 30;

export function createWrites(db: Transactions, keys: IdempotencyKeys): Writes {
  /** Gives nothing while another request holds the key. */
  async function attempt(write: KeyedWrite): Promise<Result | undefined> {
    const { key, fingerprint, isOutdated, run } = write;
    const record = await keys.claim(key);
    if (record === 'busy') return undefined;
    const earlier = record && (JSON.parse(record.outcome) as Outcome);
    const isRepeat = earlier && record.fingerprint === fingerprint;
    if (isRepeat && !(await isOutdated?.(earlier))) return { ...earlier, age: record.age };
    const outcome = await run(earlier, Boolean(isRepeat));
    await keys.record(key, { fingerprint, outcome: JSON.stringify(outcome) });
    return outcome;
  }

  /** Nothing is sent until the write and its key have been committed together. */
  async function sendOnce(res: Response, write: KeyedWrite): Promise<void> {
    const deadline = Date.now() + REPEAT_PATIENCE_MS;
    let result: Result | undefined;
    while (!(result = await db.transaction(() => attempt(write)))) {
      if (Date.now() > deadline) throw new IdempotencyKeyInUse();
      await sleep(REPEAT_POLL_MS);
    }
    if (result.age !== undefined) res.setHeader('Idempotent-Replayed', 'true');
    const { reply, age = 0 } = result;
    // Much may have happened since, so "Saved" could be untrue of the page that follows.
    send(
      res,
      reply.notice && age > DOUBLE_CLICK_SECONDS ? { ...reply, notice: 'repeated' } : reply,
    );
  }

  const api: Write = (change) => async (req, res) => {
    // A delete needs no body, but must not go ahead while the rest of its request may prove broken.
    const body = await receive(req);
    const key = idempotencyKey(req);
    const condition = conditionOf(req);
    if (key === undefined) {
      send(res, await change(req, condition));
      return;
    }
    await sendOnce(res, {
      key: `header ${key}`,
      fingerprint: digest(req.method, pathOf(req), String(tagsIn(req, 'If-Match')), body),
      async run(earlier) {
        if (earlier) throw new IdempotencyKeyReused();
        return { reply: await change(req, condition) };
      },
    });
  };

  const form: Write = (change) => async (req, res) => {
    await receive(req);
    const submission = await readSubmission(req);
    const { _key, _savedBefore, ...fields } = submission;
    const ofHeaders = conditionOf(req);
    const conditionWith = (alsoSeen: string[]): VersionCondition | undefined =>
      fields._version ? { ...ofHeaders, oneOf: [String(fields._version), ...alsoSeen] } : ofHeaders;
    if (idempotencyKey(req) !== undefined) {
      await api((same) => change(same, conditionWith([])))(req, res);
      return;
    }
    const changed = changedFields(submission);
    await sendOnce(res, {
      key: `form ${_key}`,
      fingerprint: digest(pathOf(req), JSON.stringify(Object.entries(fields).sort())),
      // Once another save has replaced its values, a repeat must not be answered "Saved".
      isOutdated: async ({ saved }) =>
        saved !== undefined && saved !== ((await digestOfStored(req, changed)) ?? saved),
      // The same form with other values is a new submission: the visitor went Back.
      async run(earlier, isRepeat) {
        _savedBefore.push(...(earlier?.changed ?? []));
        const alsoSeen = isRepeat ? [] : ownVersion(earlier, changed);
        const reply = await change(req, conditionWith(alsoSeen));
        return { reply, changed, saved: await digestOfStored(req, changed) };
      },
    });
  };

  return { api, form };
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
