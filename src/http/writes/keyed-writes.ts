// Makes a write once for its key, and gives a repeat the first answer again.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Response } from 'express';
import type { IdempotencyKeys } from '../../db/idempotency-keys.js';
import type { Transactions } from '../../db/transactions.js';
import { IdempotencyKeyInUse } from '../../errors/controller.errors.js';
import { send, type Reply } from './reply.js';

/** What is stored with a key. */
export interface Outcome {
  readonly reply: Reply;
  /** The fields that a form's visitor had changed. */
  readonly changed?: readonly string[];
  /** A digest of what the write left in those fields. */
  readonly saved?: string | undefined;
}

/**
 * What has become of a write.
 * - `stands`: its record is as the write left it.
 * - `changed`: the record has changed in another way, or may have.
 * - `undone`: the record has gone, or the values that it wrote have been replaced.
 */
export type Fate = 'stands' | 'changed' | 'undone';

export interface KeyedWrite {
  readonly key: string;
  /** Tells a repeat from another request under the same key. */
  readonly fingerprint: string;
  /** A repeat of a write that was undone is run again, instead of getting its first answer. */
  readonly fateOf?: (earlier: Outcome) => Promise<Fate>;
  /** `earlier` is what the key holds already: the outcome of another request, or of a write that was undone. */
  readonly run: (earlier: Outcome | undefined, isRepeat: boolean) => Promise<Outcome>;
}

interface Result {
  readonly reply: Reply;
  readonly isReplay: boolean;
}

const REPEAT_PATIENCE_MS = 3000;
const REPEAT_POLL_MS = 50;
const DOUBLE_CLICK_SECONDS = 30;

export class KeyedWrites {
  constructor(
    private readonly db: Transactions,
    private readonly keys: IdempotencyKeys,
  ) {}

  /** Nothing is sent until the write and its key have been committed together. */
  async sendOnce(res: Response, write: KeyedWrite): Promise<void> {
    const { reply, isReplay } = await this.#whenKeyIsFree(write);
    if (isReplay) res.setHeader('Idempotent-Replayed', 'true');
    send(res, reply);
  }

  async #whenKeyIsFree(write: KeyedWrite): Promise<Result> {
    const deadline = Date.now() + REPEAT_PATIENCE_MS;
    for (;;) {
      const result = await this.db.transaction(() => this.#replayOrRun(write));
      if (result !== 'busy') return result;
      if (Date.now() > deadline) throw new IdempotencyKeyInUse();
      await sleep(REPEAT_POLL_MS);
    }
  }

  async #replayOrRun({ key, fingerprint, fateOf, run }: KeyedWrite): Promise<Result | 'busy'> {
    const record = await this.keys.claim(key);
    if (record === 'busy') return 'busy';

    const earlier = record && (JSON.parse(record.outcome) as Outcome);
    const isRepeat = earlier !== undefined && record?.fingerprint === fingerprint;
    if (isRepeat) {
      const fate = (await fateOf?.(earlier)) ?? 'stands';
      if (fate !== 'undone') return replayOf(earlier.reply, fate, record.age);
    }

    const outcome = await run(earlier, isRepeat);
    await this.keys.record(key, { fingerprint, outcome: JSON.stringify(outcome) });
    return { reply: outcome.reply, isReplay: false };
  }
}

/** After a change, or much later, "Saved" could be untrue of the page that follows. */
function replayOf(reply: Reply, fate: Fate, ageSeconds: number): Result {
  const keepsNotice = !reply.notice || (fate === 'stands' && ageSeconds <= DOUBLE_CLICK_SECONDS);
  return { reply: keepsNotice ? reply : { ...reply, notice: 'repeated' }, isReplay: true };
}
