// Which transaction the running code belongs to.
import { AsyncLocalStorage } from 'node:async_hooks';

/** A piece of work in a transaction. What it has started and not awaited may outlive it. */
export interface Scope<Transaction> {
  readonly transaction: Transaction;
  readonly outer: Scope<Transaction> | undefined;
  /** What outlives a success belongs to the outer scope. What outlives a failure stays, and fails too. */
  hasSucceeded: boolean;
}

export class Scopes<Transaction> {
  readonly #storage = new AsyncLocalStorage<Scope<Transaction> | undefined>();

  /** The transaction that new work is part of. */
  get current(): Transaction | undefined {
    return this.#open?.transaction;
  }

  /** The same, or else the one that has just ended, whose client the running code may still hold. */
  get latest(): Transaction | undefined {
    return this.current ?? this.#storage.getStore()?.transaction;
  }

  get #open(): Scope<Transaction> | undefined {
    let scope = this.#storage.getStore();
    while (scope?.hasSucceeded) scope = scope.outer;
    return scope;
  }

  /** Runs `work` in the transaction, and then `finish`, which may still make it fail. */
  async run<T>(
    transaction: Transaction,
    work: () => Promise<T>,
    finish?: () => Promise<void>,
  ): Promise<T> {
    const scope = { transaction, outer: this.#open, hasSucceeded: false };
    try {
      // Awaited inside, since Prisma's promises do nothing until then.
      const result = await this.#storage.run(scope, async () => await work());
      scope.hasSucceeded = true;
      await finish?.();
      return result;
    } catch (error) {
      scope.hasSucceeded = false;
      throw error;
    }
  }

  outside<T>(work: () => PromiseLike<T>): Promise<T> {
    return this.#storage.run(undefined, async () => await work());
  }
}
