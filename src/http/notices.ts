import type { Request, Response } from 'express';
import { takeFlash } from '../advice/index.js';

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
