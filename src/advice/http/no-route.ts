import type { Request, RequestHandler } from 'express';
import { MethodNotAllowed, RouteNotFound } from '../errors/request-errors.js';
import { layersOf, matchedPart, type RouterLayer } from './layers.js';

/** Only a wildcard takes this. */
const ANY_PATH = '/~/~/~/~/~/~/~/~';

/** Turns a request that no route took into a 404, or a 405 if its path has other methods. */
export const noRoute: RequestHandler = (req, res, next) => {
  // A route has begun its answer, and called `next` for the sake of later middleware.
  if (res.headersSent) return;
  const path = pathInApp(req);
  const malformed = encodingErrorIn(path);
  const methods = malformed ? [] : methodsAt(path, layersOf(req.app), req.method);
  if (methods.includes('GET')) methods.push('HEAD');

  if (methods.length === 0 || methods.includes(req.method)) {
    next(malformed ?? new RouteNotFound());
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

function methodsAt(
  path: string,
  layers: readonly RouterLayer[],
  asked: string,
  found: string[] = [],
): string[] {
  for (const layer of layers) {
    const { route, handle } = layer;
    const matched = route || handle.stack ? matchedPart(layer, path) : undefined;
    if (matched === undefined) continue;
    if (handle.stack) methodsAt(path.slice(matched.length) || '/', handle.stack, asked, found);
    // A fallback for every path, or a preflight for every path below some, does not make one exist.
    if (!route || (asked !== 'OPTIONS' && matchedPart(layer, ANY_PATH) !== undefined)) continue;
    for (const method of Object.keys(route.methods)) {
      const isBlanket = method === 'options' && matchedPart(layer, path + ANY_PATH) !== undefined;
      if (method !== '_all' && !isBlanket) found.push(method.toUpperCase());
    }
  }
  return found;
}

/** The error that Express gives for such a path where it has a parameter to decode. */
function encodingErrorIn(path: string): Error | undefined {
  try {
    if (path.includes('%')) decodeURIComponent(path);
    return undefined;
  } catch (error) {
    return Object.assign(error as URIError, { status: 400 });
  }
}
