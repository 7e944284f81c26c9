import type { Request, Response } from 'express';
import { RequestTimeout } from '../errors/request-errors.js';
import { HandlerTimeout } from '../errors/system-errors.js';
import { stateOf } from './request-state.js';

const WRITERS = [
  'writeHead',
  'setHeader',
  'setHeaders',
  'appendHeader',
  'removeHeader',
  'flushHeaders',
  'write',
  'end',
];

/** Fails a request whose response has not begun in time. A stream that has begun may go on. */
export function setDeadline(req: Request, res: Response, timeoutMs: number): void {
  // It repeats, in case the handler of the timeout hangs as well.
  const timer = setInterval(() => {
    if (res.headersSent || req.socket.destroyed) {
      clearInterval(timer);
      return;
    }
    // An upload that nobody is reading has stalled through our fault, not the client's.
    const clientStalled = !req.complete && req.readableLength === 0;
    stateOf(req).interrupt?.(
      clientStalled ? new RequestTimeout() : new HandlerTimeout(`No answer in ${timeoutMs} ms.`),
      res,
    );
  }, timeoutMs);
  res.on('close', () => {
    clearInterval(timer);
  });
}

/** An interrupted action is still running. Unmuted, its late answer would throw, perhaps uncaught. */
export function mute(res: Response): void {
  for (const method of WRITERS) Object.assign(res, { [method]: () => res });
}
