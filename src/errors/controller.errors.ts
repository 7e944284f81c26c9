import { RequestError, type Declaration } from '../advice/index.js';

/** What an `EditConflict` is called in HTTP's own terms. */
export class PreconditionFailed extends RequestError {
  static override readonly declares: Declaration = {
    status: 412,
    code: 'PRECONDITION_FAILED',
    message:
      'If-Match does not match the current ETag. Read it again, and redo your change on that.',
    meaning: 'Someone has changed it since you read it, so If-Match fails. Or If-None-Match fails.',
    remedy: 'Read it again, redo your change on what you get, and send that with the new ETag.',
  };
}

export class IdempotencyKeyInUse extends RequestError {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'IDEMPOTENCY_KEY_IN_USE',
    message: 'An earlier sending of this request is still being worked on.',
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
    meaning: 'The key has already served a request with another method, path, If-Match or body.',
    remedy: 'Use a new key for a new request. To repeat one, send it unchanged.',
  };
}
