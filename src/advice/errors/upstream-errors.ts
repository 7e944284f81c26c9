import { Fault, type Declaration } from './fault.js';

/** What the other service answered. */
export interface UpstreamResponse {
  readonly status: number;
  /** The start of the body. It is kept out of the message so that only the log can show it. */
  readonly body: string;
  /** For a handler to pick from, such as `Retry-After`. None is ever passed on by itself. */
  readonly headers?: Headers | undefined;
}

/** A call to another service failed. Its status is never passed on as ours. */
export abstract class UpstreamError extends Fault {
  readonly response: UpstreamResponse | undefined;

  constructor(message: string, options: { response?: UpstreamResponse; cause?: unknown } = {}) {
    super(message, options);
    this.response = options.response;
  }
}

/** Our 502 for their 4xx. */
export class UpstreamRejected extends UpstreamError {
  static override readonly declares: Declaration = {
    status: 502,
    code: 'UPSTREAM_REJECTED',
    message: 'A service that we depend on refused our request.',
    meaning:
      'Another service refused this server with a 4xx, such as 401 for a wrong key or 429 for too many calls.',
    remedy:
      'If you were asked to wait, try again after that time. Otherwise, report it with the request id.',
  };
}

/** Our 502 for an answer that cannot be used, and the root of the other failures. */
export class UpstreamFailed extends UpstreamError {
  static override readonly declares: Declaration = {
    status: 502,
    code: 'UPSTREAM_FAILED',
    message: 'A service that we depend on is not working.',
    meaning:
      'Another service could not be reached, answered with a 5xx, or sent an answer that this server cannot use.',
    remedy: 'Try again in a few minutes.',
  };
}

/** Our 502 for a connection that failed. */
export class UpstreamUnreachable extends UpstreamFailed {}
/** Our 502 for any 5xx of theirs. */
export class UpstreamServerError extends UpstreamFailed {}
/** Our 502 for their 500. */
export class UpstreamInternalServerError extends UpstreamServerError {}
/** Our 502 for their 501. */
export class UpstreamNotImplemented extends UpstreamServerError {}
/** Our 502 for their 502. */
export class UpstreamBadGateway extends UpstreamServerError {}
/** Our 502 for their 503. */
export class UpstreamServiceUnavailable extends UpstreamServerError {}
/** Our 502 for their 504. */
export class UpstreamGatewayTimeout extends UpstreamServerError {}

/** Our 504 for a call that passed its deadline. */
export class UpstreamTimedOut extends UpstreamError {
  static override readonly declares: Declaration = {
    status: 504,
    code: 'UPSTREAM_TIMEOUT',
    message: 'A service that we depend on took too long to answer.',
    meaning: 'Another service did not answer this server in time.',
    remedy: 'Try again in a few minutes. Before repeating a change, check if it was made.',
  };
}
