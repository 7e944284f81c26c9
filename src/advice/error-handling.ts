import type { ErrorRequestHandler, IRouter, Request, RequestHandler, Response } from 'express';
import { captureAllStacks } from './errors/fault.js';
import { noteRealFrames } from './errors/frames.js';
import type { Controller, Middleware, Route } from './handlers/controller.js';
import { warn } from './handlers/warn.js';
import { claim, claimIfUnanswered } from './http/claim.js';
import { closeIfAbandoned, setDeadline } from './http/deadline.js';
import { mark } from './http/kernel-mark.js';
import { mountedRoutes } from './http/matching-routes.js';
import { noRoute } from './http/no-route.js';
import { adoptRequestId, stateOf } from './http/request-state.js';
import { hasClosed, isWebSocket } from './http/send.js';
import { isError, runInTurn, supervised } from './http/steps.js';
import { pipelineFor, type ErrorHandlingOptions } from './options.js';
import { handleError } from './pipeline.js';
import { showsTrace } from './render/details.js';
import { pathOf } from './render/path.js';
import { rulesByPath, type RulesByPath } from './resolve/rules-by-path.js';

/** How `mount` adds routes. */
export interface MountOptions {
  /** Middleware for each of the routes. It can ask `routeOf(req)` which one it is guarding. */
  readonly guards?: readonly RequestHandler[];
  /** Where the router is itself mounted. Controllers always give their whole prefix. */
  readonly at?: string;
}

/** The three pieces that an app puts around its routes. */
export interface ErrorHandling {
  /** Use before the routes. Gives each request its id, shared model and deadline. */
  readonly begin: RequestHandler;
  /** Adds the controllers' routes to an app or a router. */
  readonly mount: (
    router: IRouter,
    controllers: readonly Controller[],
    options?: MountOptions,
  ) => void;
  /** Use after the routes. Answers unknown routes, wrong methods and every error. */
  readonly end: [RequestHandler, ErrorRequestHandler];
}

/**
 * All that an existing app needs: use it last. It answers unknown routes, wrong methods and every
 * error, in the format that the client wants, and believes the statuses that Express would.
 *
 * @example
 * app.use(errorHandler());
 */
export function errorHandler(options: ErrorHandlingOptions = {}): ErrorHandling['end'] {
  const { trustStatus = true, views = ['errors', '.'], timeoutMs } = options;
  if (timeoutMs !== undefined) {
    warn('timeoutMs must start before the routes. Use errorHandling() and its begin.');
  }
  for (const { name, appliesTo } of options.advices?.map((advice) => advice.options) ?? []) {
    if (appliesTo && !appliesTo.prefixes?.length) {
      warn(`The advice "${name}" selects controllers, and errorHandler() has none. Use prefixes.`);
    }
  }
  // With no `begin`, a request is not seen until its error has been made.
  if (options.includeTrace === 'always') captureAllStacks();
  return errorHandling({ ...options, trustStatus, views }).end;
}

/**
 * Sets up error handling for an app with controllers or deadlines.
 * Throws `AmbiguousHandlers` if two handlers clash.
 *
 * @example
 * const errors = errorHandling({ advices: [billing] });
 * app.use(errors.begin);
 * errors.mount(app, [payments]);
 * app.use(errors.end);
 */
export function errorHandling(options: ErrorHandlingOptions = {}): ErrorHandling {
  const { advices = [], timeoutMs, includeTrace = 'never', refusalMiddleware = [] } = options;
  if (includeTrace !== 'never') noteRealFrames();
  const pipeline = pipelineFor(options);
  const unrouted = rulesByPath(advices);

  async function answer(thrown: unknown, res: Response): Promise<void> {
    const { req } = res;
    const { rules } = stateOf(req);
    try {
      if (!rules) adoptRequestId(res);
      await handleError(thrown, res, rules ?? unrouted(pathOf(req)), pipeline);
    } catch (error) {
      // No answer is left to try. Passed on to Express, this would show the client a stack.
      res.destroy();
      (options.onReporterError ?? console.error)(error);
    }
  }

  /** A request's second error waits for the first, so that it cannot overtake it. */
  function fail(thrown: unknown, res: Response): void {
    const state = stateOf(res.req);
    state.answering = state.answering?.then(() => answer(thrown, res)) ?? answer(thrown, res);
  }

  /** The action is still running. Its late answer would throw, perhaps uncaught, so it is ignored. */
  function interrupt(error: Error, res: Response): void {
    const state = stateOf(res.req);
    state.answering = answer(error, res).then(() => {
      if (state.failure?.delivery === 'sent') claim(res);
    });
  }

  function refuseBody(error: Error, res: Response): void {
    stateOf(res.req).parserError = error;
    interrupt(error, res);
  }

  function refuse(error: Error, res: Response): void {
    runInTurn(refusalMiddleware, res, () => {
      refuseBody(error, res);
    });
  }

  const begin: RequestHandler = (req, res, next) => {
    res.setHeader('X-Request-Id', stateOf(req).id);
    // Each of these ends when the response closes, which may have happened during earlier middleware.
    if (!hasClosed(res)) {
      closeIfAbandoned(res);
      if (timeoutMs !== undefined) setDeadline(res, timeoutMs, interrupt);
      if (showsTrace(req, options)) res.once('close', captureAllStacks());
    }
    enter(unrouted, req, res);
    next();
  };

  // Express knows an error middleware by its four parameters.
  const onRouteError: ErrorRequestHandler = (error, _req, res, _next) => {
    fail(error, res);
  };
  const onError: ErrorRequestHandler = (error, _req, res, next) => {
    fail(error, res);
    // It is reported here. Whether the socket then closes is for the WebSocket package to decide.
    if (isWebSocket(res)) next(error);
    else claimIfUnanswered(res);
  };

  /** The request goes on to other routes, whose errors are not this controller's. */
  function leave(req: Request, res: Response): void {
    delete stateOf(req).route;
    enter(unrouted, req, res);
  }

  const mount: ErrorHandling['mount'] = (router, controllers, { guards = [], at = '' } = {}) => {
    for (const route of controllers.flatMap((controller) => controller.routes)) {
      const rulesAt = rulesByPath(advices, route);
      const entry: RequestHandler = (req, res, next) => {
        stateOf(req).route = route;
        enter(rulesAt, req, res);
        next();
      };
      const action: RequestHandler = (req, res, next) =>
        (route.action as Middleware)(req, res, (signal?: unknown) => {
          if (!isError(signal)) leave(req, res);
          next(signal);
        });
      const steps = [entry, ...[...guards, ...route.use, action].map(supervised)];
      const added = router.route(pathBelow(at, route));
      // Answered on the route itself, where `req.params` still holds and no other route is tried.
      added[route.method](...steps, onRouteError);
      mountedRoutes.set(added, route);
    }
  };

  mark(onError, { refuse, refuseBody });
  return { begin, mount, end: [noRoute(options), onError] };
}

function enter(rulesAt: RulesByPath, req: Request, res: Response): void {
  const rules = rulesAt(pathOf(req));
  stateOf(req).rules = rules;
  Object.assign(res.locals, rules.model(req));
}

function pathBelow(prefix: string, { path }: Route): string {
  if (!`${path}/`.startsWith(`${prefix}/`)) throw new Error(`${path} is not under ${prefix}.`);
  return path.slice(prefix.length) || '/';
}
