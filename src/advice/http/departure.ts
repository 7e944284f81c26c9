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
  return chain.some(
    (error) =>
      error === socket.errored || CLOSED_STREAM.test(textOf(error, 'code')) || isAbortedFile(error),
  );
}

/** From `res.sendFile` and `res.download`. An HTTP client has the same code for its timeouts. */
function isAbortedFile(error: Error): boolean {
  const isExpress = error.name === 'Error' && messageOf(error) === 'Request aborted';
  return isExpress && textOf(error, 'code') === 'ECONNABORTED';
}
