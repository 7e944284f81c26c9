import type { RequestHandler } from 'express';
import { rateLimit as limiter, type AugmentedRequest } from 'express-rate-limit';
import { RateLimited } from '../advice/index.js';
import { HEALTH_PATHS } from './health.js';

const MINUTE_MS = 60_000;
const PROBES = Object.values(HEALTH_PATHS);

export function rateLimit(perMinute: number): RequestHandler {
  return limiter({
    windowMs: MINUTE_MS,
    limit: perMinute,
    legacyHeaders: false,
    // Its advice on proxies would go to the console, outside the log, at any client's bidding.
    validate: false,
    // A refused probe would get a healthy process restarted.
    skip: (req) => PROBES.includes(req.path),
    handler: (req, _res, next) => {
      const resetAt = (req as AugmentedRequest).rateLimit?.resetTime?.getTime();
      const waitMs = resetAt === undefined ? MINUTE_MS : resetAt - Date.now();
      next(new RateLimited(Math.max(1, Math.ceil(waitMs / 1000))));
    },
  });
}
