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
  return {
    IncomingMessage: withPrototype(IncomingMessage, app.request),
    ServerResponse: withPrototype<typeof ServerResponse>(ServerResponse, app.response),
  };
}

/** A function, because the `prototype` of a `class` cannot be replaced. */
function withPrototype<Base extends abstract new (...args: never[]) => object>(
  base: Base,
  prototype: object,
): Base {
  function Subclass(this: object, ...args: unknown[]): void {
    Reflect.apply(base, this, args);
  }
  Subclass.prototype = prototype;
  // `extends` does this too. Without it, V8 makes each object too small, and stores it as a slow dictionary.
  return Object.setPrototypeOf(Subclass, base) as Base;
}

/** Gives a request and response Node's own prototypes, for code that sees them before Express does. */
export function restoreNodePrototypes(app: Express, values: readonly unknown[]): void {
  for (const value of values.filter(Boolean)) {
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === app.request) Object.setPrototypeOf(value, IncomingMessage.prototype);
    if (prototype === app.response) Object.setPrototypeOf(value, ServerResponse.prototype);
  }
}
