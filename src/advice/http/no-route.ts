import type { Request, RequestHandler } from 'express';
import { MethodNotAllowed, RouteNotFound } from '../errors/request-errors.js';
import { middlewareOf, type RouteMatch } from '../express-internals/routes.js';
import { kernelAmong } from './kernel-mark.js';
import { encodingErrorIn, routesFor, takes } from './matching-routes.js';
import { isWebSocket } from './send.js';

/** What happens to a request that no route has answered. */
export interface UnmatchedOptions {
  /** With `false`, only errors are handled, and such a request goes on. Default: `true`. */
  readonly handleUnmatched?: boolean;
  /** With `false`, a wrong method gets 404, which does not reveal the path. Default: `true`. */
  readonly methodNotAllowed?: boolean;
}

/** Turns a request that no route took into a 404, or a 405 if its path has other methods. */
export function noRoute({
  handleUnmatched = true,
  methodNotAllowed = true,
}: UnmatchedOptions): RequestHandler {
  const answer: RequestHandler = (req, res, next) => {
    const routes = routesFor(req);
    const methods = routes.flatMap((match) => methodsOffered(match, req.method));
    if (methods.includes('GET')) methods.push('HEAD');

    if (req.method === 'OPTIONS' && isLeftToExpress(req, routes, methodNotAllowed)) {
      next();
    } else if (!methodNotAllowed || methods.length === 0 || methods.includes(req.method)) {
      next(encodingErrorIn(req.path) ?? new RouteNotFound());
    } else {
      const allowed = [...new Set([...methods, 'OPTIONS'])].sort();
      if (req.method === 'OPTIONS') res.status(204).set('Allow', allowed.join(', ')).end();
      else next(new MethodNotAllowed(req.method, allowed));
    }
  };

  return (req, res, next) => {
    if (!handleUnmatched || isWebSocket(res)) {
      next();
      return;
    }
    // Express also defers its 404 with `setImmediate`, so a route can still answer just after it has called `next()`.
    setImmediate(() => {
      try {
        if (res.headersSent) next();
        else answer(req, res, next);
      } catch (error) {
        next(error);
      }
    });
  };
}

/** Express answers OPTIONS by itself, as the request leaves a router that has other methods for the path. */
function isLeftToExpress(
  req: Request,
  routes: readonly RouteMatch[],
  listsMethods: boolean,
): boolean {
  // After a sub-app that is mounted in a router, Express does not restore `req.app`. We see no routes then.
  if (!kernelAmong(middlewareOf(req.app))) return true;
  const wasPassedOn = routes.some((match) => takes(match, 'OPTIONS'));
  const willAnswer = routes.some(
    (match) => !takes(match, 'OPTIONS') && kernelAmong(match.neighbours()),
  );
  return willAnswer && (wasPassedOn || !listsMethods);
}

/** A fallback page for every path, or a CORS preflight for every path, does not make a path exist. */
function methodsOffered({ methods, isFallback, isWildcard }: RouteMatch, asked: string): string[] {
  if (isFallback && asked !== 'OPTIONS') return [];
  return methods.filter((method) => method !== 'OPTIONS' || !isWildcard);
}
