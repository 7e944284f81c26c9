import type { Advice } from '../handlers/advice.js';
import { joinPaths, type Route } from '../handlers/controller.js';
import { createRules, type Rules } from './rules.js';

/** Finds the rules for a request's path. */
export type RulesByPath = (path: string) => Rules;

/**
 * Works out all the rules that a route, or a request with no route, can meet. Doing so at start is
 * what finds ambiguous handlers then, and leaves a request only a lookup.
 */
export function rulesByPath(advices: readonly Advice[], route?: Route): RulesByPath {
  const rulesUnder = (prefix: string): Rules =>
    createRules(
      advices.filter((advice) => applies(advice, prefix, route)),
      route,
    );
  const general = rulesUnder('');
  const prefixed = [...new Set(advices.flatMap(prefixesOf))]
    .filter((prefix) => !route || mayLieUnder(route.path, prefix))
    .sort((a, b) => b.length - a.length)
    .map((prefix) => ({ prefix, rules: rulesUnder(prefix) }));

  return (path) => {
    // Express matches paths in any letter case, so advices do too.
    const lowerCase = path.toLowerCase();
    return prefixed.find(({ prefix }) => liesUnder(lowerCase, prefix))?.rules ?? general;
  };
}

function applies(advice: Advice, path: string, route: Route | undefined): boolean {
  if (!advice.options.appliesTo) return true;
  const { controllers = [], tags = [] } = advice.options.appliesTo;
  return (
    prefixesOf(advice).some((prefix) => liesUnder(path, prefix)) ||
    controllers.some((controller) => route?.controller.lineage.includes(controller)) ||
    tags.some((tag) => route?.controller.tags.includes(tag))
  );
}

function prefixesOf(advice: Advice): string[] {
  const prefixes = advice.options.appliesTo?.prefixes ?? [];
  return prefixes.map((prefix) => joinPaths(prefix).toLowerCase().replace(/\/$/, ''));
}

function liesUnder(path: string, prefix: string): boolean {
  return path.startsWith(prefix) && (path.length === prefix.length || path[prefix.length] === '/');
}

/** Whether some path that matches the pattern lies under the prefix. */
function mayLieUnder(pattern: string, prefix: string): boolean {
  const segments = pattern.toLowerCase().split('/');
  for (const [index, wanted] of prefix.split('/').entries()) {
    const segment = segments[index];
    if (segment === undefined) return false;
    if (/[*{]/.test(segment)) return true;
    if (!segment.includes(':') && segment !== wanted) return false;
  }
  return true;
}
