import type { Request } from 'express';
import type { Advice, AdviceOptions, BindingRules } from '../handlers/advice.js';
import type { Model } from '../handlers/answer.js';
import type { Route } from '../handlers/controller.js';
import type { Renderers } from '../handlers/renderer.js';
import { createScope, type Scope } from './scope.js';

/** Everything that applies to one kind of request. */
export interface Rules {
  /** Those of the route and its controller. */
  readonly ownScopes: readonly Scope[];
  readonly adviceScopes: readonly Scope[];
  readonly binding: BindingRules;
  readonly renderers: Partial<Renderers>;
  readonly model: (req: Request) => Model;
  readonly attributes: (req: Request, error: Error) => Model;
  /** The options of the advices that apply. The one that is asked first comes last. */
  readonly options: readonly AdviceOptions[];
}

/** Throws `AmbiguousHandlers` if two handlers for one class meet in a scope. */
export function createRules(advices: readonly Advice[], route?: Route): Rules {
  const orders = [...new Set(advices.map(orderOf))].sort((a, b) => a - b);
  const groups = orders.map((order) => advices.filter((advice) => orderOf(advice) === order));
  const ownScopes = route
    ? [createScope('route', [route.handlers]), createScope('controller', route.controller.lineage)]
    : [];
  // Reversed, so that where two advices give the same name, the one that comes first wins.
  const options = groups.flatMap((group) => group.map((advice) => advice.options)).reverse();
  return {
    ownScopes,
    adviceScopes: groups.map((group) => createScope('advice', group)),
    binding: mergeBinding(options.map(({ binding }) => binding)),
    renderers: merge(options.map(({ renderers }) => renderers)),
    model: share(options.map(({ model }) => model)),
    attributes: share(options.map(({ attributes }) => attributes)),
    options,
  };
}

function orderOf(advice: Advice): number {
  return advice.options.order ?? Number.MAX_SAFE_INTEGER;
}

function merge<T extends object>(parts: readonly (T | undefined)[]): Partial<T> {
  const merged: Partial<T> = {};
  for (const part of parts) Object.assign(merged, part);
  return merged;
}

function mergeBinding(parts: readonly (BindingRules | undefined)[]): BindingRules {
  const types = parts.toReversed().flatMap((part) => part?.types ?? []);
  return { ...merge(parts), ...(types.length > 0 && { types }) };
}

function share<Args extends unknown[]>(
  given: readonly (Model | ((...args: Args) => Model) | undefined)[],
): (...args: Args) => Model {
  const sources = given.filter((source) => source !== undefined);
  return (...args) =>
    merge(sources.map((source) => (typeof source === 'function' ? source(...args) : source)));
}
