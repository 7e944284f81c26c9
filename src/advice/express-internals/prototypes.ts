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
  // As `extends` does. Without it V8 leaves no room for the base's members, and stores them slowly.
  return Object.setPrototypeOf(Subclass, base) as Base;
}

/** Undoes that, for code that sees a request before Express does, and expects Node's own objects. */
export function restoreNodePrototypes(app: Express, values: readonly unknown[]): void {
  for (const value of values.filter(Boolean)) {
    const prototype: unknown = Object.getPrototypeOf(value);
    if (prototype === app.request) Object.setPrototypeOf(value, IncomingMessage.prototype);
    if (prototype === app.response) Object.setPrototypeOf(value, ServerResponse.prototype);
  }
}
