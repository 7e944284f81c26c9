import type { Response } from 'express';
import type { Chain } from '../errors/causes.js';
import { memberOf, messageOf, textOf } from '../errors/members.js';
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
  return errors.some(
    (error) =>
      error === socket.errored ||
      CLOSED_STREAM.test(textOf(error, 'code')) ||
      isAbortedFile(error) ||
      (res.headersSent && isAbortedSource(error)),
  );
}

/** From Node 22 on, `pipeline` reports how it has closed its source, if that is another server's response. */
function isAbortedSource(error: Error): boolean {
  return textOf(error, 'code') === 'ECONNRESET' && messageOf(error) === 'aborted';
}

/** From `res.sendFile` and `res.download`. An HTTP client has the same code for its timeouts. */
function isAbortedFile(error: Error): boolean {
  const isExpress = error.name === 'Error' && messageOf(error) === 'Request aborted';
  return isExpress && textOf(error, 'code') === 'ECONNABORTED';
}
