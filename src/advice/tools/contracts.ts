import { InternalError } from '../errors/system-errors.js';

type Clause = 'precondition' | 'postcondition' | 'invariant';

/** The program broke its own rule. That is a bug, so it is a 500 and never the client's fault. */
export class ContractBreach extends InternalError {
  constructor(
    readonly clause: Clause,
    rule: string,
    options?: { readonly cause?: unknown },
  ) {
    super(`Broken ${clause}: ${rule}`, options);
  }
}

/** The condition is a function, so that it costs nothing while contracts are off. */
export type Check = (rule: string, holds: () => boolean) => void;

/** What `contracts` returns. Each check throws a `ContractBreach`. */
export interface Contracts {
  /** What a caller must have made true. */
  readonly requires: Check;
  /** What a method promises of its result. */
  readonly ensures: Check;
  /** What is true of an object at all times. */
  readonly invariant: Check;
}

/**
 * Checks that can be switched off. Never validate input with them.
 *
 * @example
 * const { requires } = contracts(true);
 * requires('the amount is positive', () => amount > 0);
 */
export function contracts(enabled: boolean): Contracts {
  const check =
    (clause: Clause): Check =>
    (rule, holds) => {
      if (!enabled) return;
      try {
        if (holds()) return;
      } catch (cause) {
        throw new ContractBreach(clause, rule, { cause });
      }
      throw new ContractBreach(clause, rule);
    };
  return {
    requires: check('precondition'),
    ensures: check('postcondition'),
    invariant: check('invariant'),
  };
}
