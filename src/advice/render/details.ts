import type { Request } from 'express';
import type { ErrorDetails } from '../error-details.js';
import { causeChain, type Chain } from '../errors/causes.js';
import { framesOf } from '../errors/frames.js';
import { memberOf, messageOf } from '../errors/members.js';
import type { Answer, FullAnswer } from '../handlers/answer.js';
import { reasonPhrase } from '../resolve/full-answer.js';
import { asUriPath, pathOf } from './path.js';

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

/** When something private is shown to clients. With `on-param`, any client can ask for it. */
export type IncludePolicy = 'never' | 'on-param' | 'always';

export interface Policies {
  /** Whether a 5xx shows its real message. `on-param` asks for `?message`. Default: `never`. */
  readonly includeMessage?: IncludePolicy;
  /** Whether errors show their cause chain. `on-param` asks for `?trace`. Default: `never`. */
  readonly includeTrace?: IncludePolicy;
}

export function detailsFor(
  req: Request,
  requestId: string,
  { status, code, message, errors, hasOwnMessage }: FullAnswer,
  chain: Chain,
  policies: Policies,
): ErrorDetails {
  const reveals =
    status >= 500 && !hasOwnMessage && includes(policies.includeMessage, 'message', req);
  return errorDetails({
    timestamp: new Date().toISOString(),
    status,
    code,
    message: reveals ? messageOf(chain[0]) || message : message,
    path: pathOf(req),
    requestId,
    errors,
    trace: showsTrace(req, policies) ? traceOf(chain) : undefined,
  });
}

/**
 * Makes an `ErrorDetails` with no request, as for an example in your API's reference.
 *
 * @example
 * errorDetails({ ...defaultAnswer(404), path: '/pets/7', timestamp, requestId });
 */
export function errorDetails(parts: Omit<ErrorDetails, 'error' | 'details'>): ErrorDetails {
  const { timestamp, status, code, message, path, requestId, errors, trace } = parts;
  return {
    timestamp,
    status,
    error: reasonPhrase(status),
    code,
    message,
    details: `uri=${path}`,
    path,
    requestId,
    errors: errors?.length ? errors : undefined,
    trace,
  };
}

/**
 * The same error as RFC 9457 problem details.
 *
 * @example
 * problemDetails(failure.details).type; // '/errors/NOT_FOUND'
 */
export function problemDetails(
  details: ErrorDetails,
  { type, title }: Answer = {},
): ProblemDetails {
  const { status, code, timestamp, requestId, errors, trace } = details;
  return {
    type: type ?? `/errors/${encodeURIComponent(code)}`,
    title: title ?? details.error,
    status,
    detail: details.message,
    instance: asUriPath(details.path),
    code,
    timestamp,
    requestId,
    errors,
    trace,
  };
}

export function showsTrace(req: Request, { includeTrace }: Policies): boolean {
  return includes(includeTrace, 'trace', req);
}

function includes(policy: IncludePolicy | undefined, parameter: string, req: Request): boolean {
  if (policy !== 'on-param') return policy === 'always';
  const value = new URLSearchParams(/\?.*/.exec(req.originalUrl)?.[0]).get(parameter);
  return value !== null && value.toLowerCase() !== 'false';
}

const MOST_PARTS = 10;
const DEEPEST_PARTS = 3;

/** How a log's trace differs from a client's. */
interface TraceOptions {
  readonly message?: (error: Error) => string;
  /** Gives further lines for each error. */
  readonly more?: ((error: Error) => string[]) | undefined;
}

export function traceOf(chain: Chain, options: TraceOptions = {}, depth = 0): string {
  const { message = messageOf, more } = options;
  const describe = (error: Error): string => {
    // An AggregateError's own message is often empty. Its depth is bounded, since it may hold itself.
    const errors =
      (error instanceof AggregateError || error.name === 'AggregateError') &&
      depth < DEEPEST_PARTS &&
      memberOf(error, 'errors');
    const parts = (Array.isArray(errors) ? errors.slice(0, MOST_PARTS) : []).map(
      (part, index) =>
        `[${index}] ${traceOf(causeChain(part), options, depth + 1).replaceAll('\n', '\n    ')}`,
    );
    const heading = `${error.name}: ${message(error)}`;
    return [heading, ...framesOf(error), ...(more?.(error) ?? []), ...parts].join('\n    ');
  };
  return chain.map(describe).join('\nCaused by: ');
}
