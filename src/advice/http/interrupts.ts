// `begin` stops a request that is not valid HTTP. In an app without it, the routes would run.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Express, Request, Response } from 'express';
import { layersOf, type RouterLayer } from './layers.js';
import { stateOf, type Interrupt } from './request-state.js';

/** Enumerable, because instrumentation wraps middleware and copies only such members. */
export interface KernelMarks {
  readonly faultlineBegins?: true;
  readonly faultlineInterrupt?: Interrupt;
}

function marksIn(layers: readonly RouterLayer[]): KernelMarks[] {
  return layers.flatMap(({ handle }) =>
    handle.stack ? marksIn(handle.stack) : (handle as KernelMarks),
  );
}

/** The way to the app's last error handler, if the app has no `begin`. */
export function directInterrupt(app: Express): Interrupt | undefined {
  const marks = marksIn(layersOf(app));
  if (marks.some(({ faultlineBegins }) => faultlineBegins)) return undefined;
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
  const interrupt = directInterrupt(app);
  if (!interrupt) {
    app(req, res);
    return;
  }
  Object.assign(Object.setPrototypeOf(req, app.request) as Request, { res, originalUrl: req.url });
  interrupt(
    error,
    Object.assign(Object.setPrototypeOf(res, app.response) as Response, { locals: {} }),
  );
}
