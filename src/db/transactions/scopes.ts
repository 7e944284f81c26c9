// Which transaction the running code belongs to.
import { AsyncLocalStorage } from 'node:async_hooks';

/** A piece of work in a transaction. What it has started and not awaited may outlive it. */
interface Scope<Transaction> {
  readonly transaction: Transaction;
  readonly outer: Scope<Transaction> | undefined;
  /** From then on, what outlives it belongs to the outer scope. */
  isOver: boolean;
  /** Present from the end of a transaction's work until its outcome is known. */
  closing?: Promise<unknown> | undefined;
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

  /** New work must wait for this, if it is present. It comes too late to join its transaction. */
  get closing(): Promise<unknown> | undefined {
    return this.#open?.closing;
  }

  get #open(): Scope<Transaction> | undefined {
    let scope = this.#storage.getStore();
    while (scope?.isOver) scope = scope.outer;
    return scope;
  }

  /** Runs all of a transaction's work. Unless `outcome` succeeds, what outlives that stays in it, and fails too. */
  async runWhole<T>(
    transaction: Transaction,
    work: () => Promise<T>,
    outcome: () => Promise<unknown>,
  ): Promise<T> {
    const scope: Scope<Transaction> = { transaction, outer: this.#open, isOver: false };
    const result = await this.#runIn(scope, work);
    scope.closing = Promise.allSettled([outcome()]).then(([{ status }]) => {
      scope.isOver = status === 'fulfilled';
      scope.closing = undefined;
    });
    return result;
  }

  async runPart<T>(transaction: Transaction, work: () => Promise<T>): Promise<T> {
    const scope = { transaction, outer: this.#open, isOver: false };
    try {
      return await this.#runIn(scope, work);
    } finally {
      scope.isOver = true;
    }
  }

  outside<T>(work: () => PromiseLike<T>): Promise<T> {
    return this.#runIn(undefined, work);
  }

  #runIn<T>(scope: Scope<Transaction> | undefined, work: () => PromiseLike<T>): Promise<T> {
    // Awaited inside, since Prisma's promises do nothing until then.
    return this.#storage.run(scope, async () => await work());
  }
}
