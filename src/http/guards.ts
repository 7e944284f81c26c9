import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { formatOf, matchingRoutes, routeOf, Unauthorized } from '../advice/index.js';
import type { Settings } from '../process/settings.js';
import { crossSiteError } from './cross-site.js';

/** Tags a controller whose reads need the token too. */
export const PRIVATE = 'private';
/** Tags a controller that stores nothing, so that its POSTs need no token. */
export const SANDBOX = 'sandbox';

export const SEND_THE_TOKEN = 'Send the admin token, as a Bearer token or as the Basic password.';

interface Guards {
  /** For `app.use`. It guards every write to anything that comes after it. */
  readonly forWrites: RequestHandler;
  /** For `errors.mount`. It guards the reads of a `PRIVATE` controller. */
  readonly forPrivateReads: RequestHandler;
}

/** `answerUnrouted` gives the 404 or 405 for a request that no route takes. */
export function createGuards(settings: Settings, answerUnrouted: RequestHandler): Guards {
  const lacksToken = (req: Request): boolean =>
    settings.ADMIN_TOKEN !== undefined &&
    !timingSafeEqual(digest(offeredToken(req)), digest(settings.ADMIN_TOKEN));

  function refusalOf(req: Request): Error | undefined {
    if (!isWrite(req.method)) return undefined;
    return (
      crossSiteError(req, settings) ??
      (lacksToken(req) && !isForSandbox(req) ? tokenError(req) : undefined)
    );
  }

  return {
    forWrites(req, res, next): void {
      const refusal = refusalOf(req);
      if (!refusal || matchingRoutes(req).length > 0) {
        next(refusal);
        return;
      }
      // No route takes it, but later middleware might. So the 404 or 405 is sent from here.
      answerUnrouted(req, res, (error?: unknown) => {
        next(error ?? refusal);
      });
    },
    forPrivateReads(req, _res, next): void {
      const isPrivate = routeOf(req)?.controller.tags.includes(PRIVATE);
      next(isPrivate && lacksToken(req) ? tokenError(req) : undefined);
    },
  };
}

function isForSandbox(req: Request): boolean {
  const routes = matchingRoutes(req);
  return routes.length > 0 && routes.every(({ route }) => route?.controller.tags.includes(SANDBOX));
}

export function needsToken(method: string, tags: readonly string[]): boolean {
  return tags.includes(PRIVATE) || (isWrite(method) && !tags.includes(SANDBOX));
}

export function isWrite(method: string): boolean {
  return !/^(GET|HEAD)$/i.test(method);
}

function tokenError(req: Request): Error {
  if (formatOf(req) !== 'page') {
    return new Unauthorized(SEND_THE_TOKEN, {
      headers: { 'WWW-Authenticate': 'Bearer realm="Faultline"' },
    });
  }
  // A Basic challenge makes a browser ask for a password. It shows this page if that is cancelled.
  // Reloading sends the form again. After Back, the browser may have dropped its text.
  const again = isWrite(req.method)
    ? 'Reload this page, and let the browser send your form again.'
    : 'Reload this page.';
  return new Unauthorized(
    `This needs the admin token. ${again} Then give the token as the password, with any user name.`,
    { headers: { 'WWW-Authenticate': 'Basic realm="Faultline", charset="UTF-8"' } },
  );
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
