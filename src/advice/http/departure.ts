import type { Response } from 'express';
import type { Chain } from '../errors/causes.js';
import { memberOf, textOf } from '../errors/members.js';
import { socketOf } from './send.js';

/** What `pipeline` throws if the response closes while it runs, or has closed already. */
const CLOSED_STREAM = /^ERR_STREAM_(PREMATURE_CLOSE|UNABLE_TO_PIPE)$/;

/** Whether an error says no more than that the client left in the middle of a download. */
export function isClientLeaving(chain: Chain, res: Response): boolean {
  const socket = socketOf(res);
  // If the source fails first, `pipeline` closes the response with that error.
  if (!socket.destroyed || memberOf(res, 'errored') !== null) return false;
  // Until a download has begun, an error that wraps one of these may well be about another stream.
  const errors = res.headersSent ? chain : [chain[0]];
  const tellsOfLeaving = (error: unknown): boolean =>
    error === socket.errored ||
    CLOSED_STREAM.test(textOf(error, 'code')) ||
    isAbortedFile(error) ||
    (res.headersSent && isAbortedSource(error));
  // If both ends of a `pipeline` fail, as when a fetch is aborted on `close`, it throws both errors as one.
  const allTellOfLeaving = (parts: unknown[]): boolean =>
    parts.some(tellsOfLeaving) && parts.every((part) => tellsOfLeaving(part) || isAbort(part));
  // An abort for a timeout has that as its cause.
  const isAbortedDownload = res.headersSent && !res.writableEnded && chain.every(isAbort);
  return (
    isAbortedDownload ||
    errors.some((error) => tellsOfLeaving(error) || allTellOfLeaving(partsOf(error)))
  );
}

function partsOf(error: Error): unknown[] {
  const parts = error.name === 'AggregateError' && memberOf(error, 'errors');
  return Array.isArray(parts) ? parts : [];
}

function isAbort(error: unknown): boolean {
  return textOf(error, 'name') === 'AbortError';
}

/** From Node 22 on, `pipeline` reports how it has closed its source, if that is another server's response. */
function isAbortedSource(error: unknown): boolean {
  return textOf(error, 'code') === 'ECONNRESET' && textOf(error, 'message') === 'aborted';
}

/** From `res.sendFile` and `res.download`. An HTTP client has the same code for its timeouts. */
function isAbortedFile(error: unknown): boolean {
  const isExpress =
    textOf(error, 'name') === 'Error' && textOf(error, 'message') === 'Request aborted';
  return isExpress && textOf(error, 'code') === 'ECONNABORTED';
}
