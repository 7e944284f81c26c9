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

/**
 * A write broke a rule of the database: Spring's `DataIntegrityViolationException`. A service can catch
 * one, look at its `constraint` or `column`, and throw an error that the client understands.
 */
export abstract class DataIntegrityViolation extends DataAccessError {}

export class DuplicateKey extends DataIntegrityViolation {
  constructor(
    readonly column: string | undefined,
    options: ErrorOptions,
  ) {
    super(`Another row has the same ${column ?? 'key'}.`, options);
  }
}

export class NullNotAllowed extends DataIntegrityViolation {
  constructor(
    readonly column: string | undefined,
    options: ErrorOptions,
  ) {
    super(`The column ${column ?? '(unknown)'} cannot be null.`, options);
  }
}

export class ValueTooLong extends DataIntegrityViolation {
  constructor(
    readonly column: string | undefined,
    options: ErrorOptions,
  ) {
    super(`A value is too long for the column ${column ?? '(unknown)'}.`, options);
  }
}

export class CheckViolated extends DataIntegrityViolation {
  constructor(
    readonly constraint: string | undefined,
    options: ErrorOptions,
  ) {
    super(`The row fails the check ${constraint ?? '(unknown)'}.`, options);
  }
}

/** A foreign key points at a row that does not exist. */
export class ParentMissing extends DataIntegrityViolation {
  constructor(
    readonly constraint: string | undefined,
    options: ErrorOptions,
  ) {
    super(`The foreign key ${constraint ?? '(unknown)'} points at no row.`, options);
  }
}

/** A row cannot be deleted while a foreign key points at it. This needs no service to explain it. */
export class StillReferenced extends DataIntegrityViolation {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'STILL_REFERENCED',
    message: 'This cannot be deleted, because other records still refer to it.',
    meaning: 'Other records belong to the one that was to be deleted.',
    remedy: 'Delete those other records first, and then try again.',
  };

  // Clients see the message of a 4xx, so this one does not name its constraint.
  constructor(
    readonly constraint: string | undefined,
    options: ErrorOptions,
  ) {
    super(undefined, options);
  }
}

/**
 * An update, a delete or a `findUniqueOrThrow` matched no row. In a write that connects or changes
 * other rows, the missing row may be one of those.
 */
export class RecordMissing extends DataAccessError {}

// The next four extend no narrower class, so an app's answer to `RecordMissing` or
// `DataIntegrityViolation` does not reach them unasked.

/** A `connect` or a nested `delete` in a to-many relation named a row that is not there. */
export class RelatedRecordMissing extends DataAccessError {}

/** A write would leave a row without its required relation, as a second one-to-one row does to the first. */
export class RelationViolated extends DataAccessError {}

/** A number does not fit its column. PostgreSQL does not say which column. */
export class NumberOutOfRange extends DataAccessError {}

/** A row conflicts with another under an `EXCLUDE` constraint, as two bookings that overlap do. */
export class ExclusionViolated extends DataAccessError {
  constructor(
    readonly constraint: string | undefined,
    options: ErrorOptions,
  ) {
    super(`The row conflicts with another under ${constraint ?? '(unknown)'}.`, options);
  }
}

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
