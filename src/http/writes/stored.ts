import type { Request } from 'express';
import { routeOf } from '../../advice/index.js';
import type { Values } from '../binding/url-encoded.js';

/** Reads what is stored now, as the values of its edit form. */
export type ReadStored = (req: Request) => Promise<Values>;

/** By the handlers of each route that has `backToForm`. */
export const readers = new WeakMap<object, ReadStored>();

/** What is stored now for the request's form. Failing to read it must not cost the visitor their text. */
export async function storedFor(req: Request): Promise<Values | undefined> {
  const route = routeOf(req);
  const readStored = route && readers.get(route.handlers);
  return await readStored?.(req).catch(() => undefined);
}
