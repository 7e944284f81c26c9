import type { RequestHandler } from 'express';
import { MethodNotAllowed, RouteNotFound } from '../errors/request-errors.js';

/** The part of Express's router that says which methods a path has. */
interface RouterLayer {
  readonly slash: boolean;
  readonly matchers: readonly ((path: string) => { path: string } | false)[];
  readonly route?: { readonly methods: Readonly<Record<string, boolean>> };
  readonly handle: { readonly stack?: readonly RouterLayer[] };
}

/** Turns a request that no route took into a 404, or a 405 if its path has other methods. */
export const noRoute: RequestHandler = (req, res, next) => {
  const layers = req.app.router.stack as unknown as readonly RouterLayer[];
  const methods = methodsAt(req.baseUrl + req.path, layers);
  if (methods.includes('GET')) methods.push('HEAD');

  if (methods.length === 0 || methods.includes(req.method)) {
    next(new RouteNotFound());
    return;
  }
  const allowed = [...new Set([...methods, 'OPTIONS'])].sort();
  if (req.method === 'OPTIONS') res.status(204).set('Allow', allowed.join(', ')).end();
  else next(new MethodNotAllowed(req.method, allowed));
};

function methodsAt(path: string, layers: readonly RouterLayer[], found: string[] = []): string[] {
  for (const layer of layers) {
    const { route, handle } = layer;
    const matched = route || handle.stack ? matchedPart(layer, path) : undefined;
    if (matched === undefined) continue;
    if (handle.stack) methodsAt(path.slice(matched.length) || '/', handle.stack, found);
    for (const method of Object.keys(route?.methods ?? {})) {
      if (method !== '_all') found.push(method.toUpperCase());
    }
  }
  return found;
}

function matchedPart(layer: RouterLayer, path: string): string | undefined {
  if (layer.slash) return '';
  for (const matcher of layer.matchers) {
    const match = matcher(path);
    if (match) return match.path.replace(/\/$/, '');
  }
  return undefined;
}
