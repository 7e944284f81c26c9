// `begin` stops a request that is not valid HTTP. In an app without it, the routes would run.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Express } from 'express';
import { asExpressResponse } from '../express-internals/prototypes.js';
import { middlewareOf } from '../express-internals/routes.js';
import { stateOf, type Interrupt } from './request-state.js';

/** Enumerable, because instrumentation wraps middleware and copies only such members. */
export interface KernelMarks {
  readonly faultlineBegins?: true;
  readonly faultlineInterrupt?: Interrupt;
}

/** The way to the app's last error handler. */
export function kernelOf(app: Express): Interrupt | undefined {
  const marks = middlewareOf(app) as KernelMarks[];
  return marks.findLast(({ faultlineInterrupt }) => faultlineInterrupt)?.faultlineInterrupt;
}

/** Has the app answer a request with this error, and do nothing else for it. */
export function refuse(
  app: Express,
  req: IncomingMessage,
  res: ServerResponse,
  error: Error,
): void {
  stateOf(req).parserError = error;
  const interrupt = kernelOf(app);
  const hasBegin = (middlewareOf(app) as KernelMarks[]).some((marks) => marks.faultlineBegins);
  if (hasBegin || !interrupt) app(req, res);
  else interrupt(error, asExpressResponse(app, res));
}
