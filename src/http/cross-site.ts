import cors from 'cors';
import type { Request, RequestHandler } from 'express';
import { Forbidden, pathOf } from '../advice/index.js';
import type { Settings } from '../process/settings.js';

const API_PATH = /^\/api(\/|$)/i;
const OUR_HEADERS =
  'Accept,Accept-Encoding,Allow,ETag,Idempotent-Replayed,Location,Retry-After,WWW-Authenticate,X-Request-Id';
const PREFLIGHT_SECONDS = 600;

export class CrossSiteWrite extends Forbidden {
  /** `names` is for the log. Behind a proxy, it shows the operator what PUBLIC_URL should be. */
  constructor(
    readonly names: Readonly<Record<'origin' | 'host' | 'publicUrl', string | undefined>>,
  ) {
    super("Another site's page may not make changes here.");
  }
}

/** The error for a write that another site's page has sent, if this is one. */
export function crossSiteError(
  req: Request,
  { PUBLIC_URL, ALLOWED_ORIGINS }: Settings,
): CrossSiteWrite | undefined {
  const origin = req.get('Origin');
  const host = req.host as string | undefined;
  const isAllowed = origin && ALLOWED_ORIGINS?.includes(origin) && API_PATH.test(pathOf(req));
  if (isAllowed || (origin && origin === PUBLIC_URL)) return undefined;

  // Browsers send one of these two headers with every write. Other clients send neither.
  const site = req.get('Sec-Fetch-Site');
  const isOurs =
    site === undefined
      ? origin === undefined ||
        (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase())
      : site === 'same-origin' || site === 'none';
  return isOurs ? undefined : new CrossSiteWrite({ origin, host, publicUrl: PUBLIC_URL });
}

function isPreflight(req: Request): boolean {
  return req.method === 'OPTIONS' && req.get('Access-Control-Request-Method') !== undefined;
}

/** For the log, once the answer is known. It looks like a success, and only the browser's console says otherwise. */
export function refusedPreflight(req: Request): string | undefined {
  const origin = isPreflight(req) && req.get('Origin');
  if (!origin || req.res?.hasHeader('Access-Control-Allow-Origin')) return undefined;
  return API_PATH.test(pathOf(req))
    ? `the origin ${origin} is not in ALLOWED_ORIGINS`
    : `the origin ${origin} may not call this path: ALLOWED_ORIGINS opens only /api`;
}

interface Cors {
  /** Use before anything that can fail, so that errors have the headers too. */
  readonly headers: RequestHandler;
  /** Use before the routes and the rate limit. A browser hides whatever follows a failed preflight. */
  readonly preflight: RequestHandler;
}

export function corsFor(origins: readonly string[]): Cors {
  const setHeaders = cors({
    origin: [...origins],
    exposedHeaders: OUR_HEADERS,
    maxAge: PREFLIGHT_SECONDS,
    preflightContinue: true,
  });
  return {
    headers(req, res, next): void {
      if (API_PATH.test(pathOf(req))) setHeaders(req, res, next);
      else next();
    },
    preflight(req, res, next): void {
      if (isPreflight(req) && res.hasHeader('Access-Control-Allow-Origin')) res.status(204).end();
      else next();
    },
  };
}
