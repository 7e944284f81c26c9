import type { Request } from 'express';
import { routeOf } from '../../advice/index.js';
import type { Values } from '../binding/url-encoded.js';

/** By the handlers of each route that has `backToForm`. */
export const readers = new WeakMap<object, (req: Request) => Promise<Values>>();

/** What is stored now for the request's form. Failing to read it must not cost the visitor their text. */
export async function storedFor(req: Request): Promise<Values | undefined> {
  const route = routeOf(req);
  return await (route && readers.get(route.handlers))?.(req).catch(() => undefined);
}
