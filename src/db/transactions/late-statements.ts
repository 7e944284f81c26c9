// Prisma checks that a transaction is open once for each call, and a call may be many statements. The
// rest would run after the ROLLBACK: for good, or on a connection that another request has by then.
import type { SqlDriverAdapterFactory, SqlQuery, Transaction } from '@prisma/driver-adapter-utils';
import { TRANSACTION_OVER } from '../driver-errors.js';
import { wrapStart } from './wrap-start.js';

/** The same adapter, except that a transaction runs no statement once its end has been sent. */
export function refusingLateStatements(factory: SqlDriverAdapterFactory): SqlDriverAdapterFactory {
  return wrapStart(factory, (start) => async (isolation) => guard(await start(isolation)));
}

function guard(transaction: Transaction): Transaction {
  let hasEnded = false;
  const guarded =
    <T>(run: (statement: SqlQuery) => Promise<T>) =>
    async (statement: SqlQuery): Promise<T> => {
      const isEnd = statement.sql === 'COMMIT' || statement.sql === 'ROLLBACK';
      if (hasEnded && !isEnd) {
        throw Object.assign(new Error('Transaction already closed.'), { code: TRANSACTION_OVER });
      }
      hasEnded = isEnd;
      return await run(statement);
    };
  transaction.queryRaw = guarded(transaction.queryRaw.bind(transaction));
  transaction.executeRaw = guarded(transaction.executeRaw.bind(transaction));
  return transaction;
}
