// Why a transaction fails although its own work has thrown nothing.
import { DataAccessError, DatabaseUnavailable } from '../../errors/dao.errors.js';

export function caughtInside(cause: unknown): DataAccessError {
  const message = 'The transaction was rolled back, for an error that was caught inside it.';
  // An outage stays an outage, whoever has caught it.
  const Failure = cause instanceof DatabaseUnavailable ? DatabaseUnavailable : DataAccessError;
  return new Failure(message, { cause });
}

export function undoneBeside(cause: unknown): DataAccessError {
  const message =
    'A nested transaction failed, and undid a write that was made beside it. Await a nested transaction before you write again.';
  return new DataAccessError(message, { cause });
}
