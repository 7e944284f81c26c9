import type { Request } from 'express';
import { routesAt, type RouteMatch } from '../express-internals/routes.js';
import type { Route } from '../handlers/controller.js';

/** A route that has a request's method and path. */
export interface MatchingRoute {
  /** What `routeOf` would give. Absent for an ordinary Express route. */
  readonly route: Route | undefined;
}

/** The controller's route behind each Express route that `mount` has added. */
export const mountedRoutes = new WeakMap<object, Route>();

/**
 * The app's routes that have this request's method and path. A guard that stands before all routes
 * can ask, so that an unknown address stays a 404. The routes of a mounted app are not seen.
 */
export function matchingRoutes(req: Request): MatchingRoute[] {
  return routesFor(req)
    .filter((match) => takes(match, req.method))
    .map(({ route }) => ({ route: mountedRoutes.get(route) }));
}

/** The routes of a sub-app do not know where it is mounted. */
function pathInApp({ app, baseUrl, path }: Request): string {
  if (baseUrl === '') return path;
  const mountDepth = app.path().split('/').filter(Boolean).length;
  return ['', ...baseUrl.split('/').slice(1 + mountDepth)].join('/') + path;
}

/** The routes that have the request's path, whatever their method. */
export function routesFor(req: Request): RouteMatch[] {
  const path = pathInApp(req);
  return encodingErrorIn(path) ? [] : routesAt(req.app, path);
}

export function takes({ methods, takesEveryMethod }: RouteMatch, method: string): boolean {
  const asGet = method === 'HEAD' && methods.includes('GET');
  return takesEveryMethod || methods.includes(method) || asGet;
}

/** The error that Express gives for such a path where it has a parameter to decode. */
export function encodingErrorIn(path: string): Error | undefined {
  try {
    decodeURIComponent(path);
    return undefined;
  } catch (error) {
    return Object.assign(error as URIError, { status: 400 });
  }
}
