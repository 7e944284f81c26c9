import type { Request, RequestHandler } from 'express';
import { MethodNotAllowed, RouteNotFound } from '../errors/request-errors.js';
import { routesAt, type RouteMatch } from '../express-internals/routes.js';
import type { Controller } from '../handlers/controller.js';

/** A route that has a request's method and path. */
export interface MatchingRoute {
  /** Absent for an ordinary Express route. */
  readonly controller: Controller | undefined;
}

/** The controller behind each Express route that `mount` has added. */
export const controllersByRoute = new WeakMap<object, Controller>();

/**
 * The app's routes that have this request's method and path. A guard that stands before all routes
 * can ask, so that an unknown address stays a 404. The routes of a mounted app are not seen.
 */
export function matchingRoutes(req: Request): MatchingRoute[] {
  return routesFor(req)
    .filter((match) => takes(match, req.method))
    .map(({ route }) => ({ controller: controllersByRoute.get(route) }));
}

/** Turns a request that no route took into a 404, or a 405 if its path has other methods. */
export const noRoute: RequestHandler = (req, res, next) => {
  // Express waits this long too, so a route can still answer just after it has called `next()`.
  setImmediate(answerUnrouted, req, res, next);
};

const answerUnrouted: RequestHandler = (req, res, next) => {
  // A route has begun its answer, and called `next` for the sake of later middleware.
  if (res.headersSent) return;
  const methods = routesFor(req).flatMap((match) => methodsOffered(match, req.method));
  if (methods.includes('GET')) methods.push('HEAD');

  if (methods.length === 0 || methods.includes(req.method)) {
    next(encodingErrorIn(req.path) ?? new RouteNotFound());
    return;
  }
  const allowed = [...new Set([...methods, 'OPTIONS'])].sort();
  if (req.method === 'OPTIONS') res.status(204).set('Allow', allowed.join(', ')).end();
  else next(new MethodNotAllowed(req.method, allowed));
};

/** The routes of a sub-app do not know where it is mounted. */
function pathInApp({ app, baseUrl, path }: Request): string {
  if (baseUrl === '') return path;
  const mountDepth = app.path().split('/').filter(Boolean).length;
  return ['', ...baseUrl.split('/').slice(1 + mountDepth)].join('/') + path;
}

function routesFor(req: Request): RouteMatch[] {
  const path = pathInApp(req);
  return encodingErrorIn(path) ? [] : routesAt(req.app, path);
}

function takes({ methods, takesEveryMethod }: RouteMatch, method: string): boolean {
  const asGet = method === 'HEAD' && methods.includes('GET');
  return takesEveryMethod || methods.includes(method) || asGet;
}

/** A fallback page for every path, or a CORS preflight for every path, does not make a path exist. */
function methodsOffered({ methods, isFallback, isWildcard }: RouteMatch, asked: string): string[] {
  if (isFallback && asked !== 'OPTIONS') return [];
  return methods.filter((method) => method !== 'OPTIONS' || !isWildcard);
}

/** The error that Express gives for such a path where it has a parameter to decode. */
function encodingErrorIn(path: string): Error | undefined {
  try {
    decodeURIComponent(path);
    return undefined;
  } catch (error) {
    return Object.assign(error as URIError, { status: 400 });
  }
}
