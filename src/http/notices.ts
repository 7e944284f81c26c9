import { unescape } from 'node:querystring';
import type { Request, RequestHandler, Response } from 'express';
import onHeaders from 'on-headers';
import { formatOf, setFlash, takeFlash } from '../advice/index.js';
import { digest } from './writes/digest.js';

/** Sentences by key. The flash cookie holds no sentence, so nobody can put their own words on a page. */
export type Notices = Readonly<Record<string, string>>;

const COMMON: Notices = {
  saved: 'Saved.',
  deleted: 'Deleted.',
  repeated:
    'This form was sent before, and its change was made then. Nothing was changed this time.',
};

/** Leaves a notice for the page that the response's `Location` names. That page may never arrive. */
export function leaveNotice(res: Response, key: string): void {
  setFlash(res, `${markOf(res.req, res.get('Location'))}${key}`);
}

/** The notice that a redirect left for this very address. It is shown once. `own` adds a feature's notices. */
export function takeNotice(req: Request, res: Response, own: Notices = {}): string | undefined {
  const [flash, mark] = [takeFlash(req, res), markOf(req)];
  const notices = Object.entries({ ...COMMON, ...own });
  return notices.find(([key]) => flash === `${mark}${key}`)?.[1];
}

/** Stands for the request's address, or for one that is relative to it. Browsers differ in what they escape. */
function markOf({ originalUrl }: Request, address = ''): string {
  const url = URL.parse(address, `http://localhost${originalUrl}`);
  return digest(unescape(url ? url.pathname + url.search : address));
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
