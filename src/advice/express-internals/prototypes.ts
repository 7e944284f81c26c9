// Express makes Node's request and response its own by swapping their prototypes.
import http from 'node:http';
import type { Express, Request, Response } from 'express';

/** Does what Express does on the way in, for a request that must not enter the app. */
export function asExpressResponse(app: Express, res: http.ServerResponse): Response {
  const { req } = res;
  Object.assign(Object.setPrototypeOf(req, app.request) as Request, { res, originalUrl: req.url });
  return Object.assign(Object.setPrototypeOf(res, app.response) as Response, { locals: {} });
}

/**
 * Express swaps the prototype of every request and response, which defeats V8's inline caches.
 * Objects that are born with the right prototype make the swap a no-op.
 */
export function expressClasses(app: Express): http.ServerOptions {
  class ExpressRequest extends http.IncomingMessage {}
  class ExpressResponse extends http.ServerResponse {}
  app.request = Object.setPrototypeOf(ExpressRequest.prototype, app.request) as Request;
  app.response = Object.setPrototypeOf(ExpressResponse.prototype, app.response) as Response;
  return {
    IncomingMessage: ExpressRequest,
    ServerResponse: ExpressResponse as typeof http.ServerResponse,
  };
}
