import { isIP, isIPv4 } from 'node:net';
import type { RequestHandler } from 'express';
import { ipKeyGenerator, MemoryStore, type Options } from 'express-rate-limit';
import { pathOf, RateLimited } from '../advice/index.js';

const MINUTE_MS = 60_000;

/** The library's store without its middleware, whose many options cost every request their awaits. */
export function rateLimit(perMinute: number, exemptPaths: readonly string[]): RequestHandler {
  const store = new MemoryStore();
  store.init({ windowMs: MINUTE_MS } as Options);

  return (req, _res, next) => {
    if (exemptPaths.includes(pathOf(req))) {
      next();
      return;
    }
    store.increment(clientKey(req.ip ?? '')).then(({ totalHits, resetTime }) => {
      next(totalHits > perMinute ? new RateLimited(secondsUntil(resetTime)) : undefined);
    }, next);
  };
}

/** Some proxies add the client's port, which is new for each connection, or brackets, or a zone. */
function clientKey(spelling: string): string {
  if (isIPv4(spelling)) return spelling;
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
