import type { Request, Response } from 'express';

const COOKIE = 'faultline_flash';
const VALUE = new RegExp(`(?:^|; *)${COOKIE}=([\\w-]+)`);
/** Browsers drop a cookie of over 4 kB. */
const LONGEST = 700;

export function flashCookie({ secure }: Request, message: string): string {
  const value = Buffer.from(Array.from(message).slice(0, LONGEST).join('')).toString('base64url');
  return `${COOKIE}=${value}; Max-Age=30; Path=/; HttpOnly; SameSite=Lax${secure ? '; Secure' : ''}`;
}

/**
 * Leaves a message for the next page, which reads it with `takeFlash`.
 *
 * @example
 * setFlash(res, 'Saved.');
 * res.redirect(303, '/cart');
 */
export function setFlash(res: Response, message: string): void {
  res.append('Set-Cookie', flashCookie(res.req, message));
}

/**
 * The message that a `redirect` answer or `setFlash` left, once. It comes from a cookie, so escape it as you
 * would any input.
 *
 * @example
 * app.get('/cart', (req, res) => res.render('cart', { problem: takeFlash(req, res) }));
 */
export function takeFlash(req: Request, res: Response): string | undefined {
  const value = VALUE.exec(req.headers.cookie ?? '')?.[1];
  if (value === undefined) return undefined;
  res.clearCookie(COOKIE);
  return Buffer.from(value, 'base64url').toString();
}
