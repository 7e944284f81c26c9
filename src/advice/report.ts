import type { Request } from 'express';
import type { ErrorDetails } from './error-details.js';
import { causeChain, type Chain } from './errors/causes.js';
import { messageForLog, plainMembersOf } from './errors/log-text.js';
import type { Step } from './handlers/handlers.js';
import { traceOf } from './render/details.js';
import type { Mishap } from './resolve/resolve.js';

/** The kernel's record of one failed request. */
export interface Failure {
  readonly req: Request;
  readonly chain: Chain;
  readonly details: ErrorDetails;
  /** `cut`: the response had begun. `unsent`: it was complete, or there was nobody to send it to. */
  readonly delivery: 'sent' | 'cut' | 'unsent';
  /** Whether only a bare `err.status`, or an earlier `res.status()`, gave the status. Log such an error in full. */
  readonly isByConvention?: boolean | undefined;
  readonly mishaps: readonly Mishap[];
  /** The `view` that a handler named, if there is no such page, and so another was shown. */
  readonly missingView?: string | undefined;
  /** Present for the requests that the `explain` option picks, and those that get a trace. */
  readonly steps: readonly Step[] | undefined;
}

/** Called after the response has been written. It is not waited for, and it may fail. */
export type Reporter = (failure: Failure) => unknown;

export interface Reporting {
  /** Default: `[defaultReporter]`, which prints to standard error. */
  readonly reporters?: readonly Reporter[];
  /** Hears of a reporter that throws or rejects. Default: `console.error`. */
  readonly onReporterError?: (error: unknown) => void;
}

const bugs = new WeakSet<Error>();

/** For a bug whose response has a 4xx all the same. */
export function markAsBug(error: Error): void {
  bugs.add(error);
}

/** Whether this is a bug or an outage, rather than an expected error. */
export function isSystemFailure({ chain, details, delivery, mishaps }: Failure): boolean {
  return details.status >= 500 || delivery === 'cut' || mishaps.length > 0 || bugs.has(chain[0]);
}

/**
 * Prints each bug or outage to standard error, and each 4xx that may hide one: see `isByConvention`.
 * `reporters` replaces it, so list it there to keep it.
 */
export function defaultReporter(failure: Failure): void {
  if (!isSystemFailure(failure) && !failure.isByConvention) return;
  const { req, details, chain, mishaps } = failure;
  // The members of a 4xx often hold what the client sent.
  const more = isSystemFailure(failure) ? plainMembersOf : undefined;
  const trace = (errors: Chain): string => traceOf(errors, { message: messageForLog, more });
  const lines = [
    `${req.method} ${details.path} ${details.status} ${details.code} ${details.requestId}`,
    trace(chain),
    ...mishaps.map(({ source, error }) => `${source} failed too: ${trace(causeChain(error))}`),
  ];
  console.error(lines.join('\n'));
}

export function report(failure: Failure, reporting: Reporting): void {
  const { reporters = [defaultReporter], onReporterError = console.error } = reporting;
  for (const reporter of reporters) {
    try {
      const result = reporter(failure);
      if (result instanceof Promise) result.catch(onReporterError);
    } catch (error) {
      onReporterError(error);
    }
  }
}
