import type { Application } from 'express';

/** The part of Express's router that is read here. Version 5 has `matchers`, and 4 has `regexp`. */
export interface RouterLayer {
  readonly slash?: boolean;
  readonly matchers?: readonly ((path: string) => { path: string } | false)[];
  readonly regexp?: RegExp & { readonly fast_slash?: boolean };
  readonly route?: { readonly methods: Readonly<Record<string, boolean>> };
  readonly handle: { readonly stack?: readonly RouterLayer[] };
}

export function isExpress4(app: Application): boolean {
  return 'lazyrouter' in app;
}

export function layersOf(app: Application): readonly RouterLayer[] {
  const router = Reflect.get(app, isExpress4(app) ? '_router' : 'router') as
    RouterLayer['handle'] | undefined;
  return router?.stack ?? [];
}

/** The start of the path that the layer takes, if it takes any. */
export function matchedPart(
  { slash, matchers = [], regexp }: RouterLayer,
  path: string,
): string | undefined {
  if (slash ?? regexp?.fast_slash) return '';
  if (regexp) return path.match(regexp)?.[0].replace(/\/$/, '');
  for (const matcher of matchers) {
    const match = matcher(path);
    if (match) return match.path.replace(/\/$/, '');
  }
  return undefined;
}
