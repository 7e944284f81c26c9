import { Fault, type Declaration, type Layer } from '../advice/index.js';

/** A query failed. Unless a service gives that a meaning, it is our fault. */
export class DataAccessError extends Fault {
  static override readonly layer: Layer = 'dao';
  static override readonly declares: Declaration = {
    status: 500,
    code: 'DATABASE_ERROR',
    message: 'The database could not complete the request.',
    meaning: 'The database was reached, but a query failed.',
    remedy: 'Try again later. If it keeps happening, report it with the request id.',
  };
}

export class DuplicateKey extends DataAccessError {
  constructor(
    readonly column: string | undefined,
    options: ErrorOptions,
  ) {
    super(`Another row has the same ${column ?? 'key'}.`, options);
  }
}

/** No row met a write's conditions. */
export class RecordMissing extends DataAccessError {}

export class DatabaseUnavailable extends DataAccessError {
  static override readonly declares: Declaration = {
    status: 503,
    code: 'DATABASE_UNAVAILABLE',
    message: 'The database is not available at the moment.',
    headers: { 'Retry-After': '5' },
    meaning: 'The database is down, out of reach, or too busy to answer in time.',
    remedy:
      'Wait a few seconds and try again. A change is safe to repeat with its Idempotency-Key.',
  };
}
