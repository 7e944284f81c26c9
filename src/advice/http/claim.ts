import type { Response } from 'express';
import { silence } from '../express-internals/silence.js';
import { stateOf } from './request-state.js';

/** Keeps a response for the kernel: the app's code, which may still be running, cannot write to it. */
export function claim(res: Response): void {
  stateOf(res.req).unsilence ??= silence(res);
}

export function claimIfUnanswered(res: Response): void {
  if (!res.headersSent && !stateOf(res.req).failure) claim(res);
}

export function unclaim(res: Response): void {
  const state = stateOf(res.req);
  state.unsilence?.();
  state.unsilence = undefined;
}
