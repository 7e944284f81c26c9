import type { Advice } from '../handlers/advice.js';
import type { Route } from '../handlers/controller.js';
import {
  liesUnder,
  mayLieUnder,
  patternOf,
  prefixesOf,
  withOverlaps,
  type Prefix,
} from './prefixes.js';
import { createRules, type Rules } from './rules.js';

/** Finds the rules for a request's path. */
export type RulesByPath = (path: string) => Rules;

/**
 * Works out all the rules that a route, or a request with no route, can meet. Doing so at start is
 * what finds ambiguous handlers then, and leaves a request only a lookup.
 */
export function rulesByPath(advices: readonly Advice[], route?: Route): RulesByPath {
  const rulesUnder = (prefix: Prefix): Rules =>
    createRules(
      advices.filter((advice) => applies(advice, prefix, route)),
      route,
    );
  const general = rulesUnder([]);
  const prefixed = withOverlaps(advices.flatMap(prefixesOf))
    .filter((prefix) => !route || mayLieUnder(route.path, prefix))
    .map((prefix) => ({ pattern: patternOf(prefix), rules: rulesUnder(prefix) }));
  return (path) => prefixed.find(({ pattern }) => pattern.test(path))?.rules ?? general;
}

function applies(advice: Advice, under: Prefix, route: Route | undefined): boolean {
  if (!advice.options.appliesTo) return true;
  const { controllers = [], tags = [] } = advice.options.appliesTo;
  return (
    prefixesOf(advice).some((prefix) => liesUnder(under, prefix)) ||
    controllers.some((controller) => route?.controller.lineage.includes(controller)) ||
    tags.some((tag) => route?.controller.tags.includes(tag))
  );
}
