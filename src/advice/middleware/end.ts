import type { ErrorRequestHandler, RequestHandler, Response } from 'express';
import { claimIfUnanswered } from '../http/claim.js';
import { mark, type KernelMark } from '../http/kernel-mark.js';
import { stateOf } from '../http/request-state.js';
import { isWebSocket } from '../http/send.js';
import { runInTurn } from '../http/steps.js';
import type { Intake } from './intake.js';

/** The app's last error middleware. `createServer` finds it by its mark, and hands it what Node refuses. */
export function errorMiddleware(
  intake: Intake,
  refusalMiddleware: readonly RequestHandler[],
): ErrorRequestHandler {
  const onError: ErrorRequestHandler = (error, _req, res, next) => {
    intake.handleInTurn(error, res);
    // It is reported here. Whether the socket then closes is for the WebSocket package to decide.
    if (isWebSocket(res)) next(error);
    else claimIfUnanswered(res);
  };
  mark(onError, answersToRefusals(intake, refusalMiddleware));
  return onError;
}

function answersToRefusals(intake: Intake, middleware: readonly RequestHandler[]): KernelMark {
  function refuseBody(error: Error, res: Response): void {
    stateOf(res.req).parserError = error;
    intake.interrupt(error, res);
  }
  return {
    refuseBody,
    refuse(error, res): void {
      runInTurn(middleware, res, () => {
        refuseBody(error, res);
      });
    },
  };
}
