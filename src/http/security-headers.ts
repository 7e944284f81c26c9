import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import type { RequestHandler } from 'express';
import helmet, { type HelmetOptions } from 'helmet';
import { builtInPageStyleHash } from '../advice/index.js';

export const helmetOptions = {
  contentSecurityPolicy: {
    // The defaults include `upgrade-insecure-requests`, which breaks assets over plain HTTP.
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      scriptSrc: ["'self'"],
      styleSrc: ["'self'", builtInPageStyleHash],
      imgSrc: ["'self'", 'data:'],
      fontSrc: ["'self'"],
      connectSrc: ["'self'"],
      formAction: ["'self'"],
      frameAncestors: ["'self'"],
      baseUri: ["'none'"],
    },
  },
  // Under the default, `no-referrer`, our own forms would send `Origin: null`.
  referrerPolicy: { policy: 'same-origin' },
} satisfies HelmetOptions;

/** The headers never vary, so helmet runs once, on a blank response, and not for each request. */
export function securityHeaders(): RequestHandler {
  const blank = new ServerResponse(new IncomingMessage(new Socket()));
  const headers: [string, string][] = [];
  helmet(helmetOptions)(blank.req, blank, () => {
    for (const name of blank.getHeaderNames()) headers.push([name, String(blank.getHeader(name))]);
  });

  return (_req, res, next) => {
    for (const [name, value] of headers) res.setHeader(name, value);
    next();
  };
}
