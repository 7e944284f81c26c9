import type { ErrorClass } from '../errors/causes.js';
import type { Handlers, Registration } from '../handlers/handlers.js';

/** Handlers that compete as equals: a route's, a controller's, or those of advices of one order. */
export interface Scope {
  readonly name: string;
  /** Keyed by prototype, so a lookup costs the depth of the class, however many handlers there are. */
  readonly byPrototype: ReadonlyMap<unknown, Registration>;
  /** For classes such as `ZodError`, which say for themselves what their instances are. */
  readonly byOwnTest: readonly Registration[];
  readonly lastResort: Registration | undefined;
}

/** Thrown at start, when two handlers for one class could meet in a scope. */
export class AmbiguousHandlers extends Error {
  override readonly name = 'AmbiguousHandlers';

  constructor(first: Registration, second: Registration) {
    super(
      `${first.name} and ${second.name} both handle ${first.type?.name ?? 'every other error'} ` +
        'in one scope. Remove one, or give their advices different orders.',
    );
  }
}

export function createScope(kind: string, members: readonly Handlers[]): Scope {
  const byPrototype = new Map<unknown, Registration>();
  for (const registration of members.flatMap((member) => member.seal())) {
    const key: unknown = registration.type?.prototype;
    const rival = byPrototype.get(key);
    if (rival) throw new AmbiguousHandlers(rival, registration);
    byPrototype.set(key, registration);
  }
  const name = `${kind} ${members.map((member) => member.name).join(' + ')}`;
  const byOwnTest = [...byPrototype.values()].filter(
    ({ type }) => type && type[Symbol.hasInstance] !== Error[Symbol.hasInstance],
  );
  return { name, byPrototype, byOwnTest, lastResort: byPrototype.get(undefined) };
}

export interface Candidate {
  readonly registration: Registration;
  readonly error: Error;
}

/** Who is asked, in order: outermost error first, closest class first, the last resort last. */
export function candidatesIn(scope: Scope, errors: readonly Error[]): Candidate[] {
  const candidates: Candidate[] = [];
  for (const error of errors) {
    let prototype = Reflect.getPrototypeOf(error);
    for (; prototype !== null; prototype = Reflect.getPrototypeOf(prototype)) {
      if (prototype === Error.prototype) candidates.push(...matchesByOwnTest(error, scope));
      const registration = scope.byPrototype.get(prototype);
      if (registration) candidates.push({ registration, error });
    }
  }
  const [thrown] = errors;
  if (scope.lastResort && thrown)
    candidates.push({ registration: scope.lastResort, error: thrown });
  return candidates;
}

/**
 * The handlers whose class accepts the error through its own `Symbol.hasInstance`. Such a class is not
 * among the error's prototypes, so it is asked after those, but before a handler for `Error`.
 */
function matchesByOwnTest(error: Error, { byOwnTest }: Scope): Candidate[] {
  const isInherited = (type: ErrorClass): boolean => Error[Symbol.hasInstance].call(type, error);
  return byOwnTest
    .filter(({ type }) => type && error instanceof type && !isInherited(type))
    .map((registration) => ({ registration, error }));
}
