import {
  Fault,
  type Declaration,
  type FieldError,
  type Layer,
  type ResponseHeaders,
} from './fault.js';

/** Something is wrong with the request itself. */
export abstract class RequestError extends Fault {
  static override readonly layer: Layer = 'controller';
}

/** 400: values of the request are missing or wrong. It lists them. */
export class ValidationFailed extends RequestError {
  static override readonly declares: Declaration = {
    status: 400,
    code: 'VALIDATION_FAILED',
    meaning: 'A body field, query parameter or path parameter is missing or wrong.',
    remedy: 'Correct each value that is missing or wrong, then try again.',
  };

  constructor(errors: readonly FieldError[], message = summarise(errors)) {
    super(message, { errors });
  }
}

function summarise(errors: readonly FieldError[]): string {
  const [first] = errors;
  if (first && errors.length === 1) return first.message;
  return `${errors.length} values need correcting.`;
}

/** 400: the body cannot be parsed. */
export class MalformedBody extends RequestError {
  static override readonly declares: Declaration = {
    status: 400,
    code: 'MALFORMED_BODY',
    message: 'The request body could not be read.',
    meaning: 'The body is not JSON, is broken gzip, or is not in its stated character encoding.',
    remedy: 'Check that the body matches its Content-Type and Content-Encoding, and send it again.',
  };
}

/** 400: the address is broken, or the request is not HTTP. */
export class MalformedRequest extends RequestError {
  static override readonly declares: Declaration = {
    status: 400,
    code: 'MALFORMED_REQUEST',
    message: 'The request is not valid HTTP.',
    meaning: 'The address has broken percent-encoding, or what arrived is not HTTP.',
    remedy: 'Check the address for a stray percent sign, or for a link that was cut short.',
  };
}

/** 401: credentials are missing or wrong. Give it a `WWW-Authenticate` header. */
export class Unauthorized extends RequestError {
  static override readonly declares: Declaration = {
    status: 401,
    code: 'UNAUTHORIZED',
    message: 'This needs a valid token.',
    meaning: 'This needs credentials, such as a password or a token. They are missing or wrong.',
    remedy: 'Try again with the right password or token.',
  };
}

/** 403: the client may not do this, whoever it signs in as. */
export class Forbidden extends RequestError {
  static override readonly declares: Declaration = {
    status: 403,
    code: 'FORBIDDEN',
    message: 'This is not allowed.',
    meaning:
      "The client may not see or do this. For example, a page is for members only, or a write came from another site's page.",
    remedy:
      "If you came from another site, use this site's own pages. Otherwise, ask its operator for access. Repeating will not help.",
  };
}

/** 404: no route has this path. */
export class RouteNotFound extends RequestError {
  static override readonly declares: Declaration = {
    status: 404,
    code: 'ROUTE_NOT_FOUND',
    message: 'There is nothing at this address.',
    meaning: 'No route has this path.',
    remedy: 'Check the address for a typing mistake, or start again from the home page.',
  };
}

/** 405, with `Allow`: the path has only other methods. */
export class MethodNotAllowed extends RequestError {
  static override readonly declares: Declaration = {
    status: 405,
    code: 'METHOD_NOT_ALLOWED',
    meaning: 'The path exists, but not for this method. The Allow header lists its methods.',
    remedy: 'Repeat the request with one of the allowed methods.',
  };

  constructor(method: string, allowed: readonly string[]) {
    const list = allowed.join(', ');
    super(`This address does not take ${method}. Use ${list}.`, { headers: { Allow: list } });
  }
}

/** 408: the client stopped sending. */
export class RequestTimeout extends RequestError {
  static override readonly declares: Declaration = {
    status: 408,
    code: 'REQUEST_TIMEOUT',
    message: 'The request did not arrive in time.',
    headers: { Connection: 'close' },
    meaning: 'The client stopped sending before its request was complete.',
    remedy: 'Check your connection and send the request again.',
  };
}

/** 413: the body is over the limit. */
export class PayloadTooLarge extends RequestError {
  static override readonly declares: Declaration = {
    status: 413,
    code: 'PAYLOAD_TOO_LARGE',
    message: 'The request body is too large. Send less.',
    meaning: 'The body is over the limit, as sent or after decompression.',
    remedy: 'Go back, shorten what you are sending, and try again.',
  };
}

/** 415, with `Accept`: the body is of a type that is not read here. */
export class UnsupportedMediaType extends RequestError {
  static override readonly declares: Declaration = {
    status: 415,
    code: 'UNSUPPORTED_MEDIA_TYPE',
    meaning: "The body's type, charset or compression is not one that this route reads.",
    remedy: 'Send the body as the type that the message and the Accept header name.',
  };

  constructor(
    accepted: string,
    problem = 'This address does not read that type of body.',
    headers?: ResponseHeaders,
  ) {
    super(`${problem} Send ${accepted}.`, { headers: { Accept: accepted, ...headers } });
  }
}

/** 417: the `Expect` header asks for something other than `100-continue`. */
export class ExpectationFailed extends RequestError {
  static override readonly declares: Declaration = {
    status: 417,
    code: 'EXPECTATION_FAILED',
    message: 'The only Expect header that this server knows is 100-continue.',
    meaning: 'The Expect header asks for something other than 100-continue.',
    remedy: 'Send the request again without that header.',
  };
}

/** 429, with `Retry-After`: the client has sent too many requests. */
export class RateLimited extends RequestError {
  static override readonly declares: Declaration = {
    status: 429,
    code: 'RATE_LIMITED',
    meaning: 'This client has sent too many requests. Retry-After says how long to wait.',
    remedy: 'Wait a little, then try again more slowly.',
  };

  constructor(retryAfterSeconds: number) {
    super(`Too many requests. Try again in ${retryAfterSeconds} s.`, {
      headers: { 'Retry-After': String(retryAfterSeconds) },
    });
  }
}

/** 431: the address and headers are over Node's limit. */
export class HeadersTooLarge extends RequestError {
  static override readonly declares: Declaration = {
    status: 431,
    code: 'HEADERS_TOO_LARGE',
    message: "The request's headers are too large. Clear this site's cookies and try again.",
    meaning: 'The address and headers together are over the limit, most often through cookies.',
    remedy: "Clear this site's cookies, or shorten the address and headers.",
  };
}
