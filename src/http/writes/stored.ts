import type { Request } from 'express';
import {
  causeChain,
  memberOf,
  requestIdOf,
  routeOf,
  ValidationFailed,
} from '../../advice/index.js';
import { RecordMissing } from '../../errors/dao.errors.js';
import type { Values } from '../binding/url-encoded.js';

/** Reads what is stored now, as the values of its edit form. */
export type ReadStored = (req: Request) => Promise<Values>;

/** By the handlers of each route that has `backToForm`. */
export const readers = new WeakMap<object, ReadStored>();

/**
 * What is stored now for the request's form. Failing to read it must not cost the visitor their text,
 * so a failure gives nothing. `around` may wrap the read, as in a transaction.
 */
export async function storedFor(
  req: Request,
  around = (read: () => Promise<Values>): Promise<Values> => read(),
): Promise<Values | undefined> {
  const route = routeOf(req);
  const readStored = route && readers.get(route.handlers);
  if (!readStored) return undefined;
  try {
    return await around(() => readStored(req));
  } catch (err) {
    if (!causeChain(err).some(isExpected)) {
      req.log.warn(
        { requestId: requestIdOf(req), err },
        "A form's stored values could not be read",
      );
    }
    return undefined;
  }
}

/** The record has gone, or the address names none. */
function isExpected(error: Error): boolean {
  const isNotFound = ['status', 'statusCode'].some((name) => memberOf(error, name) === 404);
  return isNotFound || error instanceof RecordMissing || error instanceof ValidationFailed;
}
