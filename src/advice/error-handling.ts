import type { ErrorRequestHandler, IRouter, Request, RequestHandler, Response } from 'express';
import { normalise } from './errors/causes.js';
import type { Advice } from './handlers/advice.js';
import type { Controller, Route } from './handlers/controller.js';
import { mute, setDeadline } from './http/deadline.js';
import { noRoute } from './http/no-route.js';
import { stateOf } from './http/request-state.js';
import { handleError, type PipelineOptions } from './pipeline.js';
import { pathOf } from './render/path.js';
import { rulesByPath, type RulesByPath } from './resolve/rules-by-path.js';

/** How errors are resolved, shown and reported. Every option may be left out. */
export interface ErrorHandlingOptions extends PipelineOptions {
  readonly advices?: readonly Advice[];
  /** How long a request may go unanswered. Default: for ever. */
  readonly timeoutMs?: number;
}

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
 * Sets up error handling for an app. Throws `AmbiguousHandlers` if two handlers clash.
 *
 * @example
 * const errors = errorHandling({ advices: [billing] });
 * app.use(errors.begin);
 * errors.mount(app, [payments]);
 * app.use(errors.end);
 */
export function errorHandling(options: ErrorHandlingOptions = {}): ErrorHandling {
  const { advices = [], timeoutMs } = options;
  const unrouted = rulesByPath(advices);

  async function fail(thrown: unknown, res: Response): Promise<void> {
    const { req } = res;
    try {
      await handleError(thrown, res, stateOf(req).rules ?? unrouted(pathOf(req)), options);
    } catch (error) {
      // No answer is left to try. Passed on to Express, this would show the client a stack.
      res.destroy();
      (options.onReporterError ?? console.error)(error);
    }
  }

  function interrupt(error: Error, res: Response): void {
    void fail(error, res).then(() => {
      if (stateOf(res.req).failure?.delivery === 'sent') mute(res);
    });
  }

  const begin: RequestHandler = (req, res, next) => {
    const state = stateOf(req);
    res.setHeader('X-Request-Id', state.id);
    // Not an inline closure. V8 treats a function literal that is assigned to a member as
    // long-lived, and would keep each request that it captured until a full collection.
    state.interrupt = interrupt;
    if (timeoutMs !== undefined) setDeadline(req, res, timeoutMs);
    enter(unrouted, req, res);
    state.parserError ??= encodingErrorIn(pathOf(req));
    next(state.parserError);
  };

  // Express knows an error middleware by its four parameters.
  const onError: ErrorRequestHandler = (error, _req, res, _next) => fail(error, res);

  const mount: ErrorHandling['mount'] = (router, controllers, { guards = [], at = '' } = {}) => {
    for (const route of controllers.flatMap((controller) => controller.routes)) {
      const rulesAt = rulesByPath(advices, route);
      const entry: RequestHandler = (req, res, next) => {
        stateOf(req).route = route;
        enter(rulesAt, req, res);
        next();
      };
      const action: RequestHandler = (req, res) => route.action(req, res);
      const steps = [entry, ...[...guards, ...route.use, action].map(supervised)];
      // Answered on the route itself, where `req.params` still holds and no other route is tried.
      router[route.method](pathBelow(at, route), steps, onError);
    }
  };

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

/** Left to itself, Express reads a thrown `null` as "carry on", and `'route'` as "try the next". */
function supervised(step: RequestHandler): RequestHandler {
  return (req, res, next) => {
    // The client has been told that the request failed, so it must go no further.
    if (stateOf(req).failing) return;
    const onThrown = (thrown: unknown): void => {
      next(normalise(thrown));
    };
    try {
      const result = step(req, res, next);
      if (result instanceof Promise) result.catch(onThrown);
    } catch (thrown) {
      onThrown(thrown);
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
