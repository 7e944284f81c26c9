// Keeps a transaction all or nothing, whatever its work catches, runs side by side or leaves running.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import { memberOf } from '../advice/index.js';
import { DataAccessError, DatabaseUnavailable } from '../errors/dao.errors.js';
import {
  ALREADY_ENDED,
  sqlStateOf,
  TRANSACTION_OVER,
  translateDriverError,
} from './driver-errors.js';
import type { Prisma } from './generated/client.js';
import { hasNestedWrites } from './nested-writes.js';
import type { Scopes } from './scopes.js';
import { Turns } from './turns.js';

/** What a transaction shares with those that are nested in it. */
interface Connection {
  readonly prisma: Prisma.TransactionClient;
  readonly scopes: Scopes<OpenTransaction>;
  readonly timeIsUp: Promise<void>;
}

/** PostgreSQL's answer to any statement that follows a failed one. */
const ABORTED = '25P02';

export class OpenTransaction {
  /** The errors that were thrown in it. After any of them, even a caught one, it must roll back. */
  readonly failures: unknown[] = [];
  readonly #running = new Set<Promise<unknown>>();
  readonly #turns: Turns;
  /** The first statement that the database refused. A query may have caught that by itself. */
  #refusal: unknown;
  #state: 'open' | 'finished' | 'rolled back' = 'open';

  constructor(
    readonly connection: Connection,
    private readonly outer?: OpenTransaction,
  ) {
    this.#turns = new Turns(connection.timeIsUp);
  }

  /** Runs the transaction's own work. If this succeeds, all of it can be committed. */
  run<T>(work: () => Promise<T>): Promise<T> {
    return this.#orFail(() => this.connection.scopes.run(this, work, () => this.#finish()));
  }

  /** Runs a part of the work, such as a query. The transaction does not commit in the middle of it. */
  runPart<T>(work: () => Promise<T>): Promise<T> {
    const part = this.connection.scopes.run(this, work);
    this.#running.add(part);
    return part.finally(() => this.#running.delete(part));
  }

  /** Runs an inner transaction whose failure is this one's too. */
  join<T>(work: () => Promise<T>): Promise<T> {
    return this.runPart(() =>
      this.#orFail(async () => {
        const result = await work();
        this.#assertNoFailure();
        return result;
      }),
    );
  }

  /** Runs an inner transaction that can fail by itself. It runs alone, or its rollback would undo other work. */
  nest<T>(work: () => Promise<T>): Promise<T> {
    const inner = new OpenTransaction(this.connection, this);
    const runInner = (): Promise<T> =>
      inner.run(work).catch(async (error: unknown) => {
        await inner.#stop();
        throw error;
      });
    return this.runPart(async () => {
      // Queries that have already been started go first, since `work` may wait for them.
      await endOfTurn();
      return await this.#turns.alone(() => this.#afterSavepoint(runInner));
    });
  }

  /**
   * Makes one Prisma call. Prisma merges calls that are made side by side. If one of them fails, it skips
   * the rest and reports their success, unless they are all lookups. So only those share a turn.
   */
  call<T>(operation: string, args: unknown, send: () => Promise<T>): Promise<T> {
    const sendIfOpen = async (): Promise<T> => {
      this.#assertOpen();
      try {
        return await send();
      } catch (error) {
        if (sqlStateOf(error)) this.#refusal ??= error;
        // If it ended in the middle of the call, only Prisma knows why. Any statement makes it say.
        if (memberOf(error, 'code') === TRANSACTION_OVER) await this.#execute('SELECT 1');
        throw error;
      }
    };
    if (operation.startsWith('findUnique')) return this.#turns.together(sendIfOpen);
    // A call with nested writes can fail halfway.
    return this.#turns.alone(() =>
      hasNestedWrites(args) ? this.#afterSavepoint(sendIfOpen) : sendIfOpen(),
    );
  }

  async #finish(): Promise<void> {
    this.#assertNoFailure();
    await Promise.race([this.#partsHaveEnded(), this.connection.timeIsUp]);
    await this.#turns.alone(async () => {
      this.#state = 'finished';
      this.#assertNoFailure();
      if (this.#refusal) await this.#assertNotAborted();
    });
  }

  async #partsHaveEnded(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
  }

  /** Refuses further calls, and waits for those that are under way. */
  async #stop(): Promise<void> {
    this.#state = 'rolled back';
    await this.#turns.alone(() => Promise.resolve());
  }

  async #afterSavepoint<T>(work: () => Promise<T>): Promise<T> {
    const step = (sql: string): Promise<void> =>
      this.#orFail(() =>
        this.#execute(sql).catch((cause: unknown) => {
          throw translateDriverError(cause);
        }),
      );
    this.#assertOpen();
    await step('SAVEPOINT nested');
    try {
      return await work();
    } catch (error) {
      await step('ROLLBACK TO SAVEPOINT nested');
      throw error;
    } finally {
      await step('RELEASE SAVEPOINT nested');
    }
  }

  /** For our own statements, which must not wait for the turn that sends them. */
  async #execute(sql: string): Promise<void> {
    const { prisma, scopes } = this.connection;
    await scopes.outside(() => prisma.$executeRawUnsafe(sql));
  }

  async #orFail<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      this.failures.push(error);
      throw error;
    }
  }

  #assertOpen(): void {
    if (this.#state === 'finished') throw new DatabaseUnavailable(ALREADY_ENDED);
    if (this.#isRolledBack) throw new DataAccessError('The transaction has been rolled back.');
  }

  get #isRolledBack(): boolean {
    return this.#state === 'rolled back' || (this.outer !== undefined && this.outer.#isRolledBack);
  }

  #assertNoFailure(): void {
    if (this.failures.length > 0) throw caughtInside(this.failures[0]);
  }

  /** PostgreSQL would answer COMMIT with a silent rollback. */
  async #assertNotAborted(): Promise<void> {
    await this.#execute('SELECT 1').catch((cause: unknown) => {
      throw sqlStateOf(cause) === ABORTED
        ? caughtInside(translateDriverError(this.#refusal))
        : translateDriverError(cause);
    });
  }
}

function caughtInside(cause: unknown): DataAccessError {
  const message = 'The transaction was rolled back, for an error that was caught inside it.';
  return new DataAccessError(message, { cause });
}
