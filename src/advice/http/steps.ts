// Running the app's middleware on the kernel's behalf.
import type { RequestHandler, Response } from 'express';
import { normalise } from '../errors/causes.js';
import { claimIfUnanswered } from './claim.js';
import { stateOf } from './request-state.js';

/** Whether the argument of `next` is an error. */
export function isError(signal: unknown): boolean {
  return Boolean(signal) && signal !== 'route' && signal !== 'router';
}

/** Left to itself, Express reads a thrown `null` as "carry on", and `'route'` as "try the next". */
export function supervised(step: RequestHandler): RequestHandler {
  return (req, res, next) => {
    // The client has been told that the request failed, so it must go no further.
    if (stateOf(req).firstError) return;
    const onThrown = (thrown: unknown): void => {
      next(normalise(thrown));
    };
    try {
      const result = step(req, res, (signal?: unknown) => {
        next(signal);
        // Unlike a step that has thrown, this one goes on running, and may try to answer.
        if (isError(signal)) claimIfUnanswered(res);
      });
      if (result instanceof Promise) result.catch(onThrown);
    } catch (thrown) {
      onThrown(thrown);
    }
  };
}

/** Runs middleware outside any router. A step that fails ends the list, and `done` is still called. */
export function runInTurn(steps: readonly RequestHandler[], res: Response, done: () => void): void {
  const [step, ...rest] = steps;
  if (!step) {
    done();
    return;
  }
  supervised(step)(res.req, res, (signal?: unknown) => {
    runInTurn(signal ? [] : rest, res, done);
  });
}
