import { Fault, watch, type Chain, type Layer } from '../advice/index.js';

interface Origin {
  readonly layer: Layer;
  /** The method that the error first escaped from, such as `PostService.create`. */
  readonly at: string;
}

const origins = new WeakMap<Error, Origin>();

/** Notes where each error comes from, for the request's log line. Business code logs nothing. */
export function watched<T extends object>(layer: Layer, target: T): T {
  return watch(target, ({ method, error }) => {
    if (error instanceof Error && !origins.has(error)) {
      origins.set(error, { layer, at: `${target.constructor.name}.${method}` });
    }
  });
}

export function originOf(error: Error): Origin | undefined {
  return origins.get(error);
}

export function layerOf(error: Error): Layer | undefined {
  return originOf(error)?.layer ?? (error instanceof Fault ? error.layer : undefined);
}

/** The layer that threw. What no service or DAO was seen to throw came from above them. */
export function throwingLayer([thrown]: Chain): Layer {
  return layerOf(thrown) ?? 'controller';
}
