import type { Request, Response } from 'express';
import { takeFlash } from '../advice/index.js';

/** The flash cookie holds only a key, so nobody can put words of their own on a page. */
const NOTICES = {
  saved: 'Saved.',
  deleted: 'Deleted.',
  paid: 'The invoice is now paid.',
  voided: 'The invoice is now void.',
  repeated: 'This form had been sent before, and took effect then. Nothing was changed now.',
};

export type Notice = keyof typeof NOTICES;

/** The notice that a redirect left for this page. It is shown once. */
export function takeNotice(req: Request, res: Response): string | undefined {
  const key = takeFlash(req, res) ?? '';
  return Object.hasOwn(NOTICES, key) ? NOTICES[key as Notice] : undefined;
}
