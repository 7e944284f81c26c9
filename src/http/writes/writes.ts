import type { Action, Route } from '../../advice/index.js';
import type { IdempotencyKeys } from '../../db/idempotency-keys.js';
import type { Transactions } from '../../db/transactions.js';
import { apiWrite } from './api-writes.js';
import type { Write } from './change.js';
import { formWrite } from './form-writes.js';
import { KeyedWrites } from './keyed-writes.js';

export type { Change, Write } from './change.js';

export interface Writes {
  readonly api: Write;
  readonly form: Write;
}

const actions = new WeakSet<Action>();

export function createWrites(db: Transactions, keys: IdempotencyKeys): Writes {
  const keyed = new KeyedWrites(db, keys);
  return { api: noted(apiWrite(keyed)), form: noted(formWrite(db, keyed)) };
}

/** Whether `write` made the route's action. Only then does it heed If-Match and Idempotency-Key. */
export function usesWrite({ action }: Route): boolean {
  return actions.has(action);
}

function noted(write: Write): Write {
  return (change) => {
    const action = write(change);
    actions.add(action);
    return action;
  };
}
