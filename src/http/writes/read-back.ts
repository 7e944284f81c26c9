// Reads a form's record after its save, and again for a repeat, which must not be answered "Saved" untruly.
import type { Request } from 'express';
import { causeChain, memberOf } from '../../advice/index.js';
import type { Transactions } from '../../db/transactions.js';
import { DatabaseUnavailable } from '../../errors/dao.errors.js';
import type { Values } from '../binding/url-encoded.js';
import { digest } from './digest.js';
import type { Fate, Outcome } from './keyed-writes.js';
import { afterFailedRead, GONE, meansGone, readersFor, tryToRead } from './stored.js';

/** Takes the digest's place if the read failed. A repeat then has only the version to go by. */
const UNREAD = 'unread';

/** A digest of what a save has left in the fields that it changed. */
export async function digestOfSaved(
  db: Transactions,
  req: Request,
  changed: readonly string[],
): Promise<string | undefined> {
  const { readStored } = readersFor(req);
  if (!readStored) return undefined;
  const stored = await tryToRead(req, () => readAside(db, () => readStored(req)));
  if (!stored) return UNREAD;
  // A save that has changed the record's slug finds nothing at its own address.
  return stored === GONE ? undefined : digestOf(stored, changed);
}

export async function fateOf(
  db: Transactions,
  req: Request,
  { reply: { createdId, version }, changed = [], saved }: Outcome,
): Promise<Fate> {
  const { readStored, readCreated } = readersFor(req);
  const fateAt = (now: unknown): Fate => (version && now && now !== version ? 'changed' : 'stands');
  try {
    if (createdId !== undefined) {
      const record = readCreated && (await readAside(db, () => readCreated(createdId)));
      return fateAt(memberOf(record, 'version'));
    }
    const stored = saved && readStored && (await readAside(db, () => readStored(req)));
    if (!stored) return 'stands';
    const isReplaced = saved !== UNREAD && digestOf(stored, changed) !== saved;
    return isReplaced ? 'undone' : fateAt(stored._version);
  } catch (error) {
    if (causeChain(error).some((cause) => cause instanceof DatabaseUnavailable)) throw error;
    return afterFailedRead(req, error) === GONE ? 'undone' : 'changed';
  }
}

function digestOf(stored: Values, names: readonly string[]): string {
  const values = names.map((name) => stored[name]);
  return digest(
    ...values.map((value) => (Array.isArray(value) ? JSON.stringify(value) : String(value))),
  );
}

/** In a nested transaction, so that a read which fails does not undo the save. An expected 404 undoes nothing. */
function readAside<T>(db: Transactions, read: () => Promise<T>): Promise<T> {
  return db.transaction(read, { nested: true, noRollbackFor: meansGone });
}
