import type { Request, RequestHandler, Response } from 'express';
import onHeaders from 'on-headers';
import { formatOf, takeFlash } from '../advice/index.js';

/** Sentences by key. The flash cookie holds only the key, so nobody can put their own words on a page. */
export type Notices = Readonly<Record<string, string>>;

const COMMON: Notices = {
  saved: 'Saved.',
  deleted: 'Deleted.',
  repeated:
    'This form was sent before, and its change was made then. Nothing was changed this time.',
};

/** The notice that a redirect left for this page. It is shown once. `own` adds a feature's notices. */
export function takeNotice(req: Request, res: Response, own: Notices = {}): string | undefined {
  return new Map(Object.entries({ ...COMMON, ...own })).get(takeFlash(req, res) ?? '');
}

/** A notice is for the next page. If that is an error page, which shows none, no later page may show it. */
export const dropUnshownNotice: RequestHandler = (req, res, next) => {
  if (namesFlash(req.headers.cookie) && formatOf(req) === 'page') {
    onHeaders(res, () => {
      if (res.statusCode >= 400 && !namesFlash(res.getHeader('Set-Cookie'))) takeFlash(req, res);
    });
  }
  next();
};

function namesFlash(cookies: unknown): boolean {
  return String(cookies).includes('faultline_flash=');
}
