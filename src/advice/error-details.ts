import type { FieldError } from './errors/fault.js';

/**
 * The JSON body of an error response. Error pages get it too, as `error`.
 * To add a member, leave this type alone, and give an advice `attributes`.
 *
 * @example
 * { "status": 404, "error": "Not Found", "code": "POST_NOT_FOUND", "path": "/api/posts/6", … }
 */
export interface ErrorDetails {
  /** When the error was answered, in ISO 8601 and UTC. */
  readonly timestamp: string;
  readonly status: number;
  /** The status's reason phrase, such as `Not Found`. */
  readonly error: string;
  /** Stable, for programs to branch on. */
  readonly code: string;
  /** For a person. A 5xx has a fixed one, which gives nothing away. */
  readonly message: string;
  /** `uri=` and the path. */
  readonly details: string;
  /** Without the query. */
  readonly path: string;
  /** The same as the response's `X-Request-Id`. */
  readonly requestId: string;
  /** Present when fields of the request are wrong. */
  readonly errors?: readonly FieldError[] | undefined;
  /** The stack and causes. Present only when `includeTrace` allows it. */
  readonly trace?: string | undefined;
}
