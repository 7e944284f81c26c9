import type { ErrorRequestHandler, IRouter, Request, RequestHandler, Response } from 'express';
import { normalise } from './errors/causes.js';
import { captureAllStacks } from './errors/fault.js';
import type { Controller, Middleware, Route } from './handlers/controller.js';
import { warn } from './handlers/warn.js';
import { claim, claimIfUnanswered } from './http/claim.js';
import { setDeadline } from './http/deadline.js';
import type { KernelMarks } from './http/interrupts.js';
import { controllersByRoute, noRoute } from './http/no-route.js';
import { adoptRequestId, stateOf } from './http/request-state.js';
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
  const { advices = [], timeoutMs } = options;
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

  const begin: RequestHandler = (req, res, next) => {
    const state = stateOf(req);
    res.setHeader('X-Request-Id', state.id);
    if (timeoutMs !== undefined) setDeadline(res, timeoutMs, interrupt);
    if (showsTrace(req, options)) res.once('close', captureAllStacks());
    enter(unrouted, req, res);
    next(state.parserError);
  };

  // Express knows an error middleware by its four parameters.
  const onRouteError: ErrorRequestHandler = (error, _req, res, _next) => {
    fail(error, res);
  };
  const onError: ErrorRequestHandler = (error, _req, res, _next) => {
    fail(error, res);
    claimIfUnanswered(res);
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
      controllersByRoute.set(added, route.controller);
    }
  };

  Object.assign(begin, { faultlineBegins: true } satisfies KernelMarks);
  Object.assign(onError, { faultlineInterrupt: interrupt } satisfies KernelMarks);
  return { begin, mount, end: [noRoute, onError] };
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

function isError(signal: unknown): boolean {
  return Boolean(signal) && signal !== 'route' && signal !== 'router';
}

/** Left to itself, Express reads a thrown `null` as "carry on", and `'route'` as "try the next". */
function supervised(step: RequestHandler): RequestHandler {
  return (req, res, next) => {
    // The client has been told that the request failed, so it must go no further.
    if (stateOf(req).answering) return;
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
