// Express has no public way to list an app's routes. A 405 needs them, so this reads the router's layers.
import { METHODS } from 'node:http';
import type { Application } from 'express';
import { isExpress4 } from './version.js';

/** Version 5 has `slash` and `matchers`. Version 4 has `regexp`. */
interface Layer {
  readonly slash?: boolean;
  readonly matchers?: readonly ((path: string) => { path: string } | false)[];
  readonly regexp?: RegExp & { readonly fast_slash?: boolean };
  readonly route?: { readonly methods: Readonly<Record<string, boolean>> };
  readonly handle: Router;
}

/** Middleware that is no router has no stack. */
interface Router {
  readonly stack?: readonly Layer[];
}

/** A route whose pattern matches some path. */
export interface RouteMatch {
  /** What `router.route()` returned for it. */
  readonly route: object;
  /** In upper case, without those that it takes only through `all`. */
  readonly methods: readonly string[];
  /** Whether it was added with `all`. */
  readonly takesEveryMethod: boolean;
  /** Whether it matches every path in its router, as `/*` does. */
  readonly isFallback: boolean;
  /** Whether it matches every path below this one, as `/files/*` does. */
  readonly isWildcard: boolean;
  /** The middleware of the router that it is in. */
  readonly neighbours: () => object[];
}

/** A path that no real route has. A route that matches it must have a wildcard. */
const ANY_PATH = '/~/~/~/~/~/~/~/~';

/** The routes that match a path, in the app and its routers. A mounted app hides its own. */
export function routesAt(app: Application, path: string): RouteMatch[] {
  return routesAmong(layersOf(app), path);
}

/** The app's middleware, with that of its routers, in order. */
export function middlewareOf(app: Application): object[] {
  return middlewareAmong(layersOf(app));
}

/** `seen` is for a router that is mounted in itself. */
function middlewareAmong(layers: readonly Layer[], seen = new Set<object>()): object[] {
  if (seen.has(layers)) return [];
  seen.add(layers);
  return layers.flatMap(({ handle }) =>
    handle.stack ? middlewareAmong(handle.stack, seen) : [handle],
  );
}

function layersOf(app: Application): readonly Layer[] {
  const router = Reflect.get(app, isExpress4(app) ? '_router' : 'router') as Router | undefined;
  return router?.stack ?? [];
}

function routesAmong(layers: readonly Layer[], path: string): RouteMatch[] {
  const found: RouteMatch[] = [];
  for (const layer of layers) {
    const { route, handle } = layer;
    const matched = route || handle.stack ? matchedPart(layer, path) : undefined;
    if (matched === undefined) continue;
    if (handle.stack) found.push(...routesAmong(handle.stack, path.slice(matched.length) || '/'));
    if (!route) continue;
    const methods = Object.keys(route.methods).filter((method) => method !== '_all');
    // `router.all` sets `_all`. `app.all` adds every method that Node knows, one by one.
    const hasEachMethod = methods.length >= METHODS.length;
    found.push({
      route,
      methods: hasEachMethod ? [] : methods.map((method) => method.toUpperCase()),
      takesEveryMethod: hasEachMethod || '_all' in route.methods,
      isFallback: matchedPart(layer, ANY_PATH) !== undefined,
      isWildcard: matchedPart(layer, path + ANY_PATH) !== undefined,
      neighbours: () => middlewareAmong(layers),
    });
  }
  return found;
}

/** The start of the path that the layer takes, if it takes any. */
function matchedPart({ slash, matchers = [], regexp }: Layer, path: string): string | undefined {
  if (slash ?? regexp?.fast_slash) return '';
  if (regexp) return path.match(regexp)?.[0].replace(/\/$/, '');
  for (const matcher of matchers) {
    const match = matcher(path);
    if (match) return match.path.replace(/\/$/, '');
  }
  return undefined;
}
