import type { Request, Response } from 'express';

/** The cookie holds only a key, so nobody can put words of their own on a page. */
const NOTICES = {
  saved: 'Saved.',
  deleted: 'Deleted.',
  paid: 'The invoice is now paid.',
  voided: 'The invoice is now void.',
  repeated: 'This form had been sent before, and took effect then. Nothing was changed now.',
};

export type Notice = keyof typeof NOTICES;

const COOKIE = 'faultline_notice';
const COOKIE_VALUE = new RegExp(`(?:^|; )${COOKIE}=(${Object.keys(NOTICES).join('|')})(?:;|$)`);

export function leaveNotice(res: Response, notice: Notice): void {
  res.cookie(COOKIE, notice, { httpOnly: true, sameSite: 'strict', maxAge: 30_000 });
}

/** The notice that a redirect left for this page. It is shown once. */
export function takeNotice(req: Request, res: Response): string | undefined {
  const key = COOKIE_VALUE.exec(req.get('Cookie') ?? '')?.[1] as Notice | undefined;
  if (key) res.clearCookie(COOKIE);
  return key && NOTICES[key];
}
