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

/** Reads the record that a form has made. Like `ReadStored`, it throws a 404 if that has been deleted. */
export type ReadCreated = (id: string) => Promise<unknown>;

interface Readers {
  readonly readStored?: ReadStored;
  readonly readCreated?: ReadCreated;
}

/** By the handlers of each route that has `backToForm` or `backToNewForm`. */
export const readers = new WeakMap<object, Readers>();

export function readersFor(req: Request): Readers {
  const route = routeOf(req);
  return (route && readers.get(route.handlers)) ?? {};
}

/** What is stored now for the request's form, if it can be read. */
export async function storedFor(req: Request): Promise<Values | undefined> {
  const { readStored } = readersFor(req);
  const stored = readStored && (await tryToRead(req, () => readStored(req)));
  return stored === GONE ? undefined : stored;
}

export const GONE = Symbol('gone');

/** A failure must not cost the visitor their text. So it gives nothing, or `GONE` if there is no such record. */
export async function tryToRead<T>(
  req: Request,
  read: () => Promise<T>,
): Promise<T | typeof GONE | undefined> {
  try {
    return await read();
  } catch (err) {
    return afterFailedRead(req, err);
  }
}

export function afterFailedRead(req: Request, err: unknown): typeof GONE | undefined {
  if (meansGone(err)) return GONE;
  // With `ValidationFailed`, the address names no record.
  if (!causeChain(err).some((error) => error instanceof ValidationFailed)) {
    req.log.warn({ requestId: requestIdOf(req), err }, "A form's stored values could not be read");
  }
  return undefined;
}

export function meansGone(thrown: unknown): boolean {
  return causeChain(thrown).some(isNotFound);
}

function isNotFound(error: Error): boolean {
  const has404 = ['status', 'statusCode'].some((name) => memberOf(error, name) === 404);
  return has404 || error instanceof RecordMissing;
}
