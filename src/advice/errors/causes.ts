import { types } from 'node:util';
import { attempt } from './members.js';
import { outline } from './outline.js';

/** `Error`, or any class that extends it. */
export type ErrorClass<E extends Error = Error> = abstract new (...args: never[]) => E;

/** The thrown error, then its causes, outermost first. */
export type Chain = readonly [Error, ...Error[]];

/** A getter can invent a new cause for ever, which no check for circles would notice. */
const LONGEST_CHAIN = 64;

/** Stands for a thrown string, `null` or other value, so that the rest sees only errors. */
export class NonError extends Error {
  override readonly name = 'NonError';

  constructor(readonly value: unknown) {
    super(`A value that is not an error was thrown: ${outline(value)}`);
  }
}

function isUsableError(value: unknown): value is Error {
  const check = (): boolean =>
    (value instanceof Error || types.isNativeError(value)) &&
    typeof value.name === 'string' &&
    // Reading the message finds a getter that throws. An object in its place is allowed.
    typeof value.message !== 'symbol';
  return attempt(check) ?? false;
}

export function normalise(thrown: unknown): Error {
  return isUsableError(thrown) ? thrown : new NonError(thrown);
}

/** The reverse of `normalise`. */
export function thrownValueOf(error: Error): unknown {
  return error instanceof NonError ? error.value : error;
}

/** What was thrown, then its causes. It takes any value, and survives circles and bad getters. */
export function causeChain(thrown: unknown): Chain {
  let last = normalise(thrown);
  const chain: [Error, ...Error[]] = [last];
  while (chain.length < LONGEST_CHAIN) {
    const cause = attempt(() => last.cause);
    if (cause === undefined || cause === null) break;
    last = normalise(cause);
    if (chain.includes(last)) break;
    chain.push(last);
  }
  return chain;
}

/** The outermost error of this class in the chain. */
export function findCause<E extends Error>(thrown: unknown, type: ErrorClass<E>): E | undefined {
  return causeChain(thrown).find((error): error is E => error instanceof type);
}
