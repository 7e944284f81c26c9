import type { Request, RequestHandler } from 'express';
import { digest } from './digest.js';

/** Gives an id that no other user has, or nothing if nobody is signed in. */
type CallerOf = (req: Request) => string | number | bigint | null | undefined;

const identifiers = new WeakMap<Request, CallerOf>();

/**
 * Middleware that tells `write` who is calling, so that each user has idempotency keys of their own.
 * The function is called when a write begins, so it sees what a route's own sign-in check has set.
 *
 * @example
 * app.use(identifyCaller((req) => req.session.user));
 */
export function identifyCaller(callerOf: CallerOf): RequestHandler {
  return (req, _res, next) => {
    identifiers.set(req, callerOf);
    next();
  };
}

/** The name under which this caller's key is stored. All who are not signed in count as one caller. */
export function callersKey(req: Request, key: string): string {
  const caller = identifiers.get(req)?.(req);
  if (caller === undefined || caller === null) return key;
  // As text, every user's record or promise would be the same.
  if (typeof caller === 'object') throw new TypeError('identifyCaller must give text or a number.');
  return `caller ${digest(String(caller))} ${key}`;
}
