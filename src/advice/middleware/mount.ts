import type { ErrorRequestHandler, IRouter, RequestHandler } from 'express';
import type { Advice } from '../handlers/advice.js';
import type { Controller, Middleware, Route } from '../handlers/controller.js';
import { mountedRoutes } from '../http/matching-routes.js';
import { stateOf } from '../http/request-state.js';
import { isError, supervised } from '../http/steps.js';
import { rulesByPath, type RulesByPath } from '../resolve/rules-by-path.js';
import { applyRules } from './begin.js';
import type { Intake } from './intake.js';

/** How `mount` adds routes. */
export interface MountOptions {
  /** Middleware for each of the routes. It can ask `routeOf(req)` which one it is guarding. */
  readonly guards?: readonly RequestHandler[];
  /** Where the router is itself mounted. Controllers always give their whole prefix. */
  readonly at?: string;
}

export type Mount = (
  router: IRouter,
  controllers: readonly Controller[],
  options?: MountOptions,
) => void;

export function mountWith(
  intake: Intake,
  advices: readonly Advice[],
  defaultRules: RulesByPath,
): Mount {
  // Express knows an error middleware by its four parameters.
  const onRouteError: ErrorRequestHandler = (error, _req, res, _next) => {
    intake.handleInTurn(error, res);
  };

  return (router, controllers, { guards = [], at = '' } = {}) => {
    for (const route of controllers.flatMap((controller) => controller.routes)) {
      const entry = entryTo(route, rulesByPath(advices, route));
      const steps = [...guards, ...route.use, actionOf(route, defaultRules)].map(supervised);
      const added = router.route(pathBelow(at, route));
      // Answered on the route itself, where `req.params` still holds and no other route is tried.
      added[route.method](entry, ...steps, onRouteError);
      mountedRoutes.set(added, route);
    }
  };
}

function entryTo(route: Route, rulesAt: RulesByPath): RequestHandler {
  return function entry(req, res, next) {
    stateOf(req).route = route;
    applyRules(rulesAt, req, res);
    next();
  };
}

function actionOf(route: Route, defaultRules: RulesByPath): RequestHandler {
  return (req, res, next) =>
    (route.action as Middleware)(req, res, (signal?: unknown) => {
      // The request goes on to other routes, whose errors are not this controller's.
      if (!isError(signal)) {
        delete stateOf(req).route;
        applyRules(defaultRules, req, res);
      }
      next(signal);
    });
}

function pathBelow(prefix: string, { path }: Route): string {
  if (!`${path}/`.startsWith(`${prefix}/`)) throw new Error(`${path} is not under ${prefix}.`);
  return path.slice(prefix.length) || '/';
}
