import type { RequestHandler } from 'express';

/**
 * A browser that shows JSON asks for /favicon.ico by itself, and a 404 would log a warning about
 * nobody's mistake. It asks for an image first. Any other client still gets the 404.
 * This goes after the routes, so your own route or static folder for the icon wins.
 */
export const noIcon: RequestHandler = (req, res, next) => {
  const isForIcon =
    req.method === 'GET' && req.path === '/favicon.ico' && req.get('Accept')?.startsWith('image/');
  if (isForIcon && !res.headersSent) res.vary('Accept').status(204).end();
  else next();
};
