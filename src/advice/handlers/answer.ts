import type { ErrorDetails } from '../error-details.js';
import type { FieldError, ResponseHeaders } from '../errors/fault.js';

/** Named values, for a view or an error body. */
export type Model = Readonly<Record<string, unknown>>;

/** What a client wants its errors as: an HTML page, `ErrorDetails`, or problem details. */
export type Format = 'page' | 'json' | 'problem';

/**
 * What a handler wants said. Whatever it leaves out comes from the error's own declaration.
 *
 * @example
 * { status: 409, code: 'SOLD_OUT', message: 'The last one has gone.', view: 'sold-out' }
 */
export interface Answer {
  readonly status?: number | undefined;
  readonly code?: string | undefined;
  readonly message?: string | undefined;
  readonly headers?: ResponseHeaders | undefined;
  readonly errors?: readonly FieldError[] | undefined;
  /** The page for browsers: a name in `views/errors/`, or a path such as `posts/form`. */
  readonly view?: string | undefined;
  readonly model?: Model | undefined;
  /** JSON to send in place of `ErrorDetails`, or a function that builds it from them. */
  readonly body?: Body | undefined;
  /** Further members, in every format. They never replace a standard one. */
  readonly members?: Model | undefined;
  /** For problem details. */
  readonly type?: string | undefined;
  /** For problem details. */
  readonly title?: string | undefined;
  /** Sends a browser here with a 303, and the message for `takeFlash`. Programs get the error. */
  readonly redirect?: string | undefined;
  /** Answers with a success instead. The error is still reported. */
  readonly recover?: Recovery | undefined;
  /** Plain text for every client. The empty text is no body at all. */
  readonly text?: string | ((details: ErrorDetails) => string) | undefined;
}

export type Body = Model | readonly unknown[] | ((details: ErrorDetails) => unknown);

/** A success in place of an error. With only a view, programs still get the error. */
export interface Recovery {
  /** 200 to 299. Default: 200. */
  readonly status?: number;
  /** JSON, or a function that builds it. */
  readonly body?: Body;
  /** For browsers: any view of the app. It gets the answer's `model`, and `error`. */
  readonly view?: string;
}

/** An answer with nothing essential left out. */
export interface FullAnswer extends Answer {
  readonly status: number;
  readonly code: string;
  readonly message: string;
  /** Whether a handler chose the message, which `includeMessage` then leaves alone. */
  readonly hasOwnMessage?: boolean;
  /** As in a `Failure`. */
  readonly isByConvention?: boolean | undefined;
}
