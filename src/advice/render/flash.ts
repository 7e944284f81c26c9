import type { Request, Response } from 'express';

const COOKIE = 'faultline_flash';
const VALUE = new RegExp(`(?:^|; *)${COOKIE}=([\\w-]+)`);
/** Encoded, the cookie stays under 2 kB. By default, nginx takes only 4 kB for all of the headers. */
const MOST_BYTES = 1400;

export function flashCookie({ secure }: Request, message: string): string {
  // `encodeInto` stops at the last whole character that fits.
  const bytes = Buffer.alloc(MOST_BYTES);
  const { written } = new TextEncoder().encodeInto(message, bytes);
  const value = bytes.toString('base64url', 0, written);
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
