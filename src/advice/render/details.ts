import type { Request } from 'express';
import { framesOf, type Chain } from '../errors/causes.js';
import type { FieldError } from '../errors/fault.js';
import { pathOf, requestIdOf } from '../http/exchange.js';
import { reasonPhrase, type Verdict } from '../resolve/verdict.js';

export interface ErrorDetails {
  readonly timestamp: string;
  readonly status: number;
  readonly error: string;
  readonly code: string;
  readonly message: string;
  readonly details: string;
  readonly path: string;
  readonly requestId: string;
  readonly errors?: readonly FieldError[] | undefined;
  readonly trace?: string | undefined;
}

/** RFC 9457, with our extension members. */
export interface ProblemDetails extends Pick<
  ErrorDetails,
  'status' | 'code' | 'timestamp' | 'requestId' | 'errors' | 'trace'
> {
  readonly type: string;
  readonly title: string;
  readonly detail: string;
  readonly instance: string;
}

export type IncludePolicy = 'never' | 'on-param' | 'always';

export interface Policies {
  /** Whether a 5xx shows its real message. `on-param` asks for `?message`. Default: `never`. */
  readonly includeMessage?: IncludePolicy;
  /** Whether errors show their cause chain. `on-param` asks for `?trace`. Default: `never`. */
  readonly includeTrace?: IncludePolicy;
}

export function errorDetails(
  req: Request,
  { status, code, message, errors }: Verdict,
  chain: Chain,
  policies: Policies,
): ErrorDetails {
  const path = pathOf(req);
  const reveals = status >= 500 && includes(policies.includeMessage, 'message', req);
  return {
    timestamp: new Date().toISOString(),
    status,
    error: reasonPhrase(status),
    code,
    message: reveals ? chain[0].message || message : message,
    details: `uri=${path}`,
    path,
    requestId: requestIdOf(req),
    errors: errors?.length ? errors : undefined,
    trace: includes(policies.includeTrace, 'trace', req) ? traceOf(chain) : undefined,
  };
}

export function problemDetails(details: ErrorDetails): ProblemDetails {
  const { status, code, timestamp, requestId, errors, trace } = details;
  return {
    type: `/errors/${encodeURIComponent(code)}`,
    title: details.error,
    status,
    detail: details.message,
    instance: details.path,
    code,
    timestamp,
    requestId,
    errors,
    trace,
  };
}

function includes(policy: IncludePolicy | undefined, parameter: string, req: Request): boolean {
  if (policy !== 'on-param') return policy === 'always';
  const value = new URLSearchParams(/\?.*/.exec(req.originalUrl)?.[0]).get(parameter);
  return value !== null && value.toLowerCase() !== 'false';
}

export function traceOf(chain: Chain): string {
  return chain
    .map((error) => [`${error.name}: ${error.message}`, ...framesOf(error)].join('\n    '))
    .join('\nCaused by: ');
}
