import type { Response } from 'express';
import { stateOf } from './request-state.js';

/**
 * Keeps a response for its error while a handler or page is waited for. An error middleware answers at once, so
 * apps get away with `next(error); res.json(secret)`. Here that would otherwise be sent first.
 */
export function claim(res: Response): void {
  const state = stateOf(res.req);
  if (res.headersSent || state.writers) return;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- they go back where they came from
  const { setHeader, writeHead, write, end } = res;
  state.writers = { setHeader, writeHead, write, end };
  const ignore = (): Response => res;
  Object.assign(res, { setHeader: ignore, writeHead: ignore, write: ignore, end: ignore });
}

export function unclaim(res: Response): void {
  const state = stateOf(res.req);
  Object.assign(res, state.writers);
  state.writers = undefined;
}
