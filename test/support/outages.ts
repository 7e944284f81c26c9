import { vi } from 'vitest';
import { DatabaseUnavailable } from '../../src/errors/dao.errors.js';

const outage = () => Promise.reject(new DatabaseUnavailable());

/** Each replaces a method of a real database. A request's first transaction is its outermost one. */
const OUTAGES = {
  'before the commit'(db) {
    const transaction = db.transaction.bind(db);
    return vi
      .spyOn(db, 'transaction')
      .mockImplementationOnce((work) => transaction(() => work().then(outage)));
  },
  'after the commit'(db) {
    const transaction = db.transaction.bind(db);
    return vi
      .spyOn(db, 'transaction')
      .mockImplementationOnce((work) => transaction(work).then(outage));
  },
  'at each lookUp': (db) => vi.spyOn(db, 'lookUp').mockImplementation(outage),
};

/** Loses the database at that point of the one request that `action` sends. */
export async function withOutage(db, when, action) {
  const spy = OUTAGES[when](db);
  try {
    return await action();
  } finally {
    spy.mockRestore();
  }
}
