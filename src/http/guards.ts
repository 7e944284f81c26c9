import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { Forbidden, formatOf, routeOf, Unauthorized } from '../advice/index.js';
import { receive } from './binding/body.js';

/** Tags a controller whose reads need the token too. */
export const PRIVATE = 'private';
/** Tags a controller that stores nothing, so that its POSTs need no token. */
export const SANDBOX = 'sandbox';

/** They run before every route, so a new one is guarded unless its controller says otherwise. */
export function routeGuards(adminToken: string | undefined): RequestHandler[] {
  return [
    refuseCrossSiteWrites,
    ...(adminToken ? [requireToken(adminToken)] : []),
    awaitWholeWrite,
  ];
}

export function needsToken(method: string, tags: readonly string[]): boolean {
  return tags.includes(PRIVATE) || (isWrite(method) && !tags.includes(SANDBOX));
}

export function isWrite(method: string): boolean {
  return !/^(GET|HEAD)$/i.test(method);
}

const refuseCrossSiteWrites: RequestHandler = (req, _res, next) => {
  if (isWrite(req.method) && comesFromAnotherSite(req)) {
    throw new Forbidden("Another site's page may not make changes here.");
  }
  next();
};

/** A delete reads no body, and would otherwise be done by the time that its request proved broken. */
const awaitWholeWrite: RequestHandler = async (req, _res, next) => {
  if (isWrite(req.method)) await receive(req);
  next();
};

/** Browsers send one of these headers with every write. Other clients send neither. */
function comesFromAnotherSite(req: Request): boolean {
  const site = req.get('Sec-Fetch-Site');
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  const origin = req.get('Origin');
  if (origin === undefined) return false;
  return (
    !URL.canParse(origin) ||
    new URL(origin).host !== (req.host as string | undefined)?.toLowerCase()
  );
}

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
