import type { Advice } from '../handlers/advice.js';

/** The segments of a path prefix, in lower case, since Express matches paths in any. */
export type Prefix = readonly string[];

const ANY = ':';

export function prefixesOf(advice: Advice): Prefix[] {
  return (advice.options.appliesTo?.prefixes ?? []).map((prefix) =>
    prefix
      .toLowerCase()
      .split('/')
      .filter((segment) => segment !== '')
      .map((segment) => (/^:\w+$/.test(segment) ? ANY : segment)),
  );
}

/** Matches the paths that lie under the prefix. */
export function patternOf(prefix: Prefix): RegExp {
  const segments = prefix.map((segment) =>
    segment === ANY ? '/[^/]+' : `/${segment.replace(/\W/g, '\\$&')}`,
  );
  return new RegExp(`^${segments.join('')}(/|$)`, 'i');
}

/** Whether all that one prefix covers lies under the other. */
export function liesUnder(segments: Prefix, prefix: Prefix): boolean {
  return prefix.every((wanted, index) =>
    wanted === ANY ? segments[index] : segments[index] === wanted,
  );
}

/** Whether some path that matches the route's pattern lies under the prefix. */
export function mayLieUnder(pattern: string, prefix: Prefix): boolean {
  const segments = pattern.toLowerCase().split('/').slice(1);
  for (const [index, wanted] of prefix.entries()) {
    const segment = segments[index];
    if (segment === undefined) return false;
    if (/[*{]/.test(segment)) return true;
    if (wanted !== ANY && !segment.includes(':') && segment !== wanted) return false;
  }
  return true;
}

/**
 * The prefixes and their overlaps, narrowest first: `/users/:id/pets` and `/users/me` overlap in
 * `/users/me/pets`. So the first that a path lies under stands for all that it lies under.
 */
export function withOverlaps(prefixes: readonly Prefix[]): Prefix[] {
  const found = new Map(prefixes.map((prefix) => [prefix.join('/'), prefix]));
  // A map's iterator also visits what is added on the way.
  for (const one of found.values()) {
    for (const other of prefixes) {
      const both = [...one, ...other.slice(one.length)].map((segment, index) =>
        segment === ANY ? (other[index] ?? ANY) : segment,
      );
      if (liesUnder(both, other)) found.set(both.join('/'), both);
    }
  }
  const parameters = (prefix: Prefix): number => prefix.filter((segment) => segment === ANY).length;
  return [...found.values()].sort((a, b) => b.length - a.length || parameters(a) - parameters(b));
}
