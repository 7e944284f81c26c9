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

export function createWrites(db: Transactions, keys: IdempotencyKeys): Writes {
  const keyed = new KeyedWrites(db, keys);
  return { api: apiWrite(keyed), form: formWrite(keyed) };
}
