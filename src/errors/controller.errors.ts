import { RequestError, type Declaration } from '../advice/index.js';

/** What an `EditConflict` is called in HTTP's own terms. */
export class PreconditionFailed extends RequestError {
  static override readonly declares: Declaration = {
    status: 412,
    code: 'PRECONDITION_FAILED',
    message:
      'If-Match does not match the current ETag. Someone has changed this. Read it again, and repeat your change.',
    meaning: 'Someone has changed it since you read it, so If-Match fails. Or If-None-Match fails.',
    remedy: 'Read it again, apply your change to the new version, and send it with the new ETag.',
  };
}

/** Express's file sending answers with this status. */
export class RangeNotSatisfiable extends RequestError {
  static override readonly declares: Declaration = {
    status: 416,
    code: 'RANGE_NOT_SATISFIABLE',
    meaning: 'The Range header asks for bytes beyond the end of the file.',
    remedy: 'Ask for a range within the size that Content-Range gives, or for the whole file.',
  };
}

export class FormSuperseded extends RequestError {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'FORM_SUPERSEDED',
    message: 'This form was saved before, and it now holds something else.',
    meaning:
      'A form that had already been saved was sent again with other values, as after Back or a lost answer.',
    remedy:
      'Look at what was saved first. If this form makes something new, saving it again makes a second one.',
  };
}

export class IdempotencyKeyInUse extends RequestError {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'IDEMPOTENCY_KEY_IN_USE',
    message: 'This request was sent before, and the first one has not finished yet.',
    headers: { 'Retry-After': '1' },
    meaning: 'The first request with this Idempotency-Key has not finished, and may yet succeed.',
    remedy: 'Wait a moment, and send the same request with the same key.',
  };
}

export class IdempotencyKeyReused extends RequestError {
  static override readonly declares: Declaration = {
    status: 422,
    code: 'IDEMPOTENCY_KEY_REUSED',
    message: 'This Idempotency-Key was used for a different request. Give each request its own.',
    meaning: 'This key was already used for a request with another method, path, If-Match or body.',
    remedy: 'Use a new key for a new request. To repeat one, send it unchanged.',
  };
}
