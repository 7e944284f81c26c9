import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { formatOf, routeOf, Unauthorized } from '../advice/index.js';
import type { Settings } from '../process/settings.js';
import { receive } from './binding/body.js';
import { assertSameSite } from './cross-site.js';

/** Tags a controller whose reads need the token too. */
export const PRIVATE = 'private';
/** Tags a controller that stores nothing, so that its POSTs need no token. */
export const SANDBOX = 'sandbox';

/** They run before every route, so a new one is guarded unless its controller says otherwise. */
export function routeGuards(settings: Settings): RequestHandler[] {
  return [
    refuseCrossSiteWrites(settings),
    ...(settings.ADMIN_TOKEN ? [requireToken(settings.ADMIN_TOKEN)] : []),
    awaitWholeWrite,
  ];
}

export function needsToken(method: string, tags: readonly string[]): boolean {
  return tags.includes(PRIVATE) || (isWrite(method) && !tags.includes(SANDBOX));
}

export function isWrite(method: string): boolean {
  return !/^(GET|HEAD)$/i.test(method);
}

function refuseCrossSiteWrites(settings: Settings): RequestHandler {
  return (req, _res, next) => {
    if (isWrite(req.method)) assertSameSite(req, settings);
    next();
  };
}

/** A delete reads no body, and would otherwise be done by the time that its request proved broken. */
const awaitWholeWrite: RequestHandler = async (req, _res, next) => {
  if (isWrite(req.method)) await receive(req);
  next();
};

function requireToken(token: string): RequestHandler {
  const expected = digest(token);
  return (req, _res, next) => {
    const isGuarded = needsToken(req.method, routeOf(req)?.controller.tags ?? []);
    if (isGuarded && !timingSafeEqual(digest(offeredToken(req)), expected)) {
      // A Basic challenge is what makes a browser show its sign-in prompt.
      const challenge =
        formatOf(req) === 'page'
          ? 'Basic realm="Faultline", charset="UTF-8"'
          : 'Bearer realm="Faultline"';
      throw new Unauthorized('Send the admin token, as a Bearer token or as the Basic password.', {
        headers: { 'WWW-Authenticate': challenge },
      });
    }
    next();
  };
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
