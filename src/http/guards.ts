import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { formatOf, matchingRoutes, routeOf, Unauthorized } from '../advice/index.js';
import type { Settings } from '../process/settings.js';
import { crossSiteError } from './cross-site.js';

/** Tags a controller whose reads need the token too. */
export const PRIVATE = 'private';
/** Tags a controller that stores nothing, so that its POSTs need no token. */
export const SANDBOX = 'sandbox';

export interface Guards {
  /** For `errors.mount`. It reads the controller's tags. */
  readonly forControllers: RequestHandler;
  /** For `app.use`. It guards the writes of all ordinary Express routes that come after it. */
  readonly forOtherRoutes: RequestHandler;
}

/** `answerUnrouted` gives the 404 or 405 for a request that no route takes. */
export function createGuards(settings: Settings, answerUnrouted: RequestHandler): Guards {
  function refusalOf(req: Request, tags: readonly string[] = []): Error | undefined {
    const crossSite = isWrite(req.method) ? crossSiteError(req, settings) : undefined;
    const token = needsToken(req.method, tags) ? settings.ADMIN_TOKEN : undefined;
    return crossSite ?? (token && !hasToken(req, token) ? tokenError(req) : undefined);
  }

  return {
    forControllers(req, _res, next): void {
      next(refusalOf(req, routeOf(req)?.controller.tags));
    },
    forOtherRoutes(req, res, next): void {
      const refusal = refusalOf(req);
      const routes = refusal && matchingRoutes(req);
      if (routes?.length === 0) {
        // It stops here all the same, because middleware further on might answer it.
        answerUnrouted(req, res, (error?: unknown) => {
          next(error ?? refusal);
        });
      } else next(routes?.every(({ controller }) => controller) ? undefined : refusal);
    },
  };
}

export function needsToken(method: string, tags: readonly string[]): boolean {
  return tags.includes(PRIVATE) || (isWrite(method) && !tags.includes(SANDBOX));
}

export function isWrite(method: string): boolean {
  return !/^(GET|HEAD)$/i.test(method);
}

function hasToken(req: Request, token: string): boolean {
  return timingSafeEqual(digest(offeredToken(req)), digest(token));
}

function tokenError(req: Request): Error {
  // A Basic challenge is what makes a browser show its sign-in prompt.
  const challenge =
    formatOf(req) === 'page'
      ? 'Basic realm="Faultline", charset="UTF-8"'
      : 'Bearer realm="Faultline"';
  return new Unauthorized('Send the admin token, as a Bearer token or as the Basic password.', {
    headers: { 'WWW-Authenticate': challenge },
  });
}

function offeredToken(req: Request): string {
  const [, scheme = '', value = ''] = /^(\S+) +(.+)$/.exec(req.get('Authorization') ?? '') ?? [];
  if (scheme.toLowerCase() === 'bearer') return value;
  if (scheme.toLowerCase() !== 'basic') return '';
  const credentials = Buffer.from(value, 'base64').toString();
  return credentials.slice(credentials.indexOf(':') + 1);
}

/** Digests have one length, so comparing them gives away nothing of the token's. */
function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
