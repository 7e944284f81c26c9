// Express makes Node's request and response its own by swapping their prototypes.
import { IncomingMessage, ServerResponse, type ServerOptions } from 'node:http';
import type { Express, Request, Response } from 'express';

/** Does what Express does on the way in, for a request that must not enter the app. */
export function asExpressResponse(app: Express, res: ServerResponse): Response {
  const { req } = res;
  Object.assign(Object.setPrototypeOf(req, app.request) as Request, { res, originalUrl: req.url });
  return Object.assign(Object.setPrototypeOf(res, app.response) as Response, { locals: {} });
}

/**
 * The swap defeats V8's caches, and costs most of a simple request's time. These classes make objects
 * that have the right prototype from the start, so that the swap changes nothing.
 */
export function expressClasses(app: Express): ServerOptions {
  function ExpressRequest(this: object, ...args: unknown[]): void {
    Reflect.apply(IncomingMessage, this, args);
  }
  function ExpressResponse(this: object, ...args: unknown[]): void {
    Reflect.apply(ServerResponse, this, args);
  }
  ExpressRequest.prototype = app.request;
  ExpressResponse.prototype = app.response;
  return {
    IncomingMessage: ExpressRequest as unknown as typeof IncomingMessage,
    ServerResponse: ExpressResponse as unknown as typeof ServerResponse,
  };
}

/** Undoes that, for code that sees a request before Express does, and expects Node's own objects. */
export function restoreNodePrototypes(app: Express, values: readonly unknown[]): void {
  for (const value of values.filter(Boolean)) {
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === app.request) Object.setPrototypeOf(value, IncomingMessage.prototype);
    if (prototype === app.response) Object.setPrototypeOf(value, ServerResponse.prototype);
  }
}
