import { isIP } from 'node:net';
import type { Request, RequestHandler } from 'express';
import { ipKeyGenerator, rateLimit as limiter, type AugmentedRequest } from 'express-rate-limit';
import { RateLimited } from '../advice/index.js';

const MINUTE_MS = 60_000;

export function rateLimit(perMinute: number, isExempt: (req: Request) => boolean): RequestHandler {
  return limiter({
    windowMs: MINUTE_MS,
    limit: perMinute,
    skip: isExempt,
    keyGenerator: (req) => clientKey(req.ip ?? ''),
    legacyHeaders: false,
    // Its checks would print to the console, and take `clientKey` for a mistake.
    validate: false,
    handler(req, _res, next): void {
      next(new RateLimited(secondsUntil((req as AugmentedRequest).rateLimit?.resetTime)));
    },
  });
}

/** Some proxies add the client's port, which is new for each connection, or brackets, or a zone. */
function clientKey(spelling: string): string {
  const address = spelling
    .replace(/^"|"$/g, '')
    .replace(/^\[(.*)\](:\d+)?$/, '$1')
    .replace(/%.*/, '');
  // One IPv6 client owns a whole subnet, so the subnet is what is counted.
  return ipKeyGenerator(isIP(address) ? address : address.replace(/:\d+$/, ''));
}

function secondsUntil(time: Date | undefined): number {
  const waitMs = time ? time.getTime() - Date.now() : MINUTE_MS;
  return Math.max(1, Math.ceil(waitMs / 1000));
}
