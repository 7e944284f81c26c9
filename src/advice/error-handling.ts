import type { ErrorRequestHandler, IRouter, Request, RequestHandler, Response } from 'express';
import { normalise } from './errors/causes.js';
import type { Advice } from './handlers/advice.js';
import type { Controller, Route } from './handlers/controller.js';
import { mute, setDeadline } from './http/deadline.js';
import { exchangeOf, pathOf } from './http/exchange.js';
import { noRoute } from './http/no-route.js';
import { handleError, type PipelineOptions } from './pipeline.js';
import { createPlanner, type Planner } from './resolve/planner.js';

export interface ErrorHandlingOptions extends PipelineOptions {
  readonly advices?: readonly Advice[];
  /** How long a request may go unanswered. Default: for ever. */
  readonly timeoutMs?: number;
}

export interface ErrorHandling {
  /** Use before the routes. Gives each request its id, shared model and deadline. */
  readonly begin: RequestHandler;
  /** Adds the controllers' routes. `guards` run before each, and can ask `routeOf(req)`. */
  readonly mount: (
    router: IRouter,
    controllers: readonly Controller[],
    guards?: readonly RequestHandler[],
  ) => void;
  /** Use after the routes. Answers unknown routes, wrong methods and every error. */
  readonly end: [RequestHandler, ErrorRequestHandler];
}

export function errorHandling(options: ErrorHandlingOptions = {}): ErrorHandling {
  const { advices = [], timeoutMs } = options;
  const unrouted = createPlanner(advices);

  async function fail(thrown: unknown, req: Request, res: Response): Promise<void> {
    const { plan = unrouted(pathOf(req)), params = req.params } = exchangeOf(req);
    // Express clears them on the way to an error middleware, and handlers want the route's.
    req.params = params;
    try {
      await handleError(thrown, res, plan, options);
    } catch (error) {
      // No answer is left to try. Passed on to Express, this would show the client a stack.
      res.destroy();
      (options.onReporterError ?? console.error)(error);
    }
  }

  const begin: RequestHandler = (req, res, next) => {
    const exchange = exchangeOf(req);
    res.setHeader('X-Request-Id', exchange.id);
    exchange.interrupt = (error) => {
      void fail(error, req, res).then(() => {
        if (exchange.failure?.delivery === 'sent') mute(res);
      });
    };
    if (timeoutMs !== undefined) setDeadline(req, res, timeoutMs);
    enter(unrouted, req, res);
    exchange.refusal ??= encodingErrorIn(pathOf(req));
    next(exchange.refusal);
  };

  const mount: ErrorHandling['mount'] = (router, controllers, guards = []) => {
    for (const route of controllers.flatMap((controller) => controller.routes)) {
      const planner = createPlanner(advices, route);
      const entry: RequestHandler = (req, res, next) => {
        Object.assign(exchangeOf(req), { route, params: req.params });
        enter(planner, req, res);
        next();
      };
      router[route.method](route.path, entry, ...guards, ...route.use, actionOf(route));
    }
  };

  // Express knows an error middleware by its four parameters.
  const onError: ErrorRequestHandler = (error, req, res, _next) => fail(error, req, res);

  return { begin, mount, end: [noRoute, onError] };
}

function enter(planner: Planner, req: Request, res: Response): void {
  const plan = planner(pathOf(req));
  exchangeOf(req).plan = plan;
  Object.assign(res.locals, plan.model(req));
}

/** Left to itself, Express reads a thrown `null` or `'route'` as "try the next route". */
function actionOf({ action }: Route): RequestHandler {
  return async (req, res, next) => {
    try {
      await action(req, res);
    } catch (thrown) {
      next(normalise(thrown));
    }
  };
}

function encodingErrorIn(path: string): Error | undefined {
  try {
    if (path.includes('%')) decodeURIComponent(path);
    return undefined;
  } catch (error) {
    return normalise(error);
  }
}
