import type { Response } from 'express';
import { RequestTimeout } from '../errors/request-errors.js';
import { HandlerTimeout } from '../errors/system-errors.js';
import { hasBody, socketOf } from './send.js';

const LOOKS_PER_TIMEOUT = 20;

/**
 * Fails a request whose response has not begun in time. A stream that has begun may go on. So may an
 * upload that is still arriving: the server's own limit for a whole request ends that.
 */
export function setDeadline(
  res: Response,
  timeoutMs: number,
  onTimeout: (error: Error) => void,
): void {
  const { req } = res;
  // It repeats, in case the handler of the timeout hangs as well.
  const timer = setInterval(() => {
    if (res.headersSent || socketOf(res).destroyed) {
      clearInterval(timer);
      return;
    }
    // An upload that nobody is reading has stalled through our fault, not the client's.
    const clientStalled = !req.complete && req.readableLength === 0;
    onTimeout(
      clientStalled ? new RequestTimeout() : new HandlerTimeout(`No answer in ${timeoutMs} ms.`),
    );
  }, timeoutMs);
  // Under HTTP/2 the socket carries other requests too, so its bytes say nothing of this upload.
  const canWatch = hasBody(req) && req.httpVersionMajor !== 2;
  const upload = canWatch ? extendForUpload(res, timer, timeoutMs) : undefined;
  res.on('close', () => {
    clearInterval(timer);
    clearInterval(upload);
  });
}

/** It counts the socket's bytes, because listening for `data` would take them from the app. */
function extendForUpload(res: Response, timer: NodeJS.Timeout, timeoutMs: number): NodeJS.Timeout {
  const socket = socketOf(res);
  let received = socket.bytesRead;
  const watch = setInterval(() => {
    if (socket.bytesRead > received) timer.refresh();
    received = socket.bytesRead;
    if (res.req.complete) clearInterval(watch);
  }, timeoutMs / LOOKS_PER_TIMEOUT);
  return watch;
}

/**
 * A pipelined response waits for its socket. If the client leaves first, Node never closes it, and
 * whatever waits for that, such as the deadline or a request log, would wait for ever.
 */
export function closeIfAbandoned(res: Response): void {
  if (res.socket) return;
  const socket = socketOf(res);
  const abandon = (): boolean => res.emit('close');
  socket.setMaxListeners(0).once('close', abandon);
  res.once('socket', () => socket.off('close', abandon));
}
