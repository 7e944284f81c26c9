// Keeps a transaction all or nothing, whatever its work catches, runs side by side or leaves running.
import { memberOf } from '../../advice/index.js';
import { DataAccessError, DatabaseUnavailable } from '../../errors/dao.errors.js';
import {
  ALREADY_ENDED,
  sqlStateOf,
  TRANSACTION_OVER,
  translateDriverError,
} from '../driver-errors.js';
import type { Prisma } from '../generated/client.js';
import type { TransactionOptions } from '../transactions.js';
import { caughtInside, undoneBeside } from './failures.js';
import { withOwnNesting } from './own-nesting.js';
import { isRead, writesToRelation, type PrismaCall } from './prisma-calls.js';
import type { TransactionConnection } from './transaction-connection.js';
import { Turns } from './turns.js';

/** PostgreSQL's answer to any statement that follows a failed one. */
const ABORTED = '25P02';

export class OpenTransaction {
  /** Each transaction has a client of its own, so that a call can be traced to it in any async context. */
  readonly prisma: Prisma.TransactionClient;
  /** The errors that were thrown in it. After any of them, even a caught one, it must roll back. */
  readonly failures: unknown[] = [];
  readonly #running = new Set<Promise<unknown>>();
  /** Savepoints are a stack, so the transactions that are nested in this one run one at a time. */
  readonly #nestedTurns: Turns;
  /** The outer transactions that have written since this one's savepoint. Its rollback undoes that too. */
  readonly #guests = new Set<OpenTransaction>();
  /** The first statement that the database refused. A query may have caught that by itself. */
  #refusal: unknown;
  #state: 'open' | 'finished' | 'rolled back' = 'open';

  constructor(
    readonly connection: TransactionConnection<OpenTransaction>,
    private readonly outer?: OpenTransaction,
  ) {
    this.#nestedTurns = new Turns(connection.limit);
    this.prisma = withOwnNesting(connection.clientFor(this), (work) =>
      this.caller.nest((inner) => work(inner.prisma)),
    );
  }

  /** Whose call it is, when this one's client is used. Code in a nested transaction may hold an outer one's. */
  get caller(): OpenTransaction {
    const { scopes, nested } = this.connection;
    const { latest } = scopes;
    if (latest && latest.#isWithin(this)) return latest;
    const hasSucceeded = this.#state === 'finished' && !nested.includes(this);
    return hasSucceeded && this.outer ? this.outer.caller : this;
  }

  #isWithin(other: OpenTransaction): boolean {
    return this === other || (this.outer !== undefined && this.outer.#isWithin(other));
  }

  /** Runs the transaction's own work. If this succeeds, all of it can be committed. `outcome` says if it was. */
  run<T>(work: () => Promise<T>, outcome: () => Promise<unknown>): Promise<T> {
    return this.#orFail(async () => {
      const result = await this.connection.scopes.runWhole(this, work, outcome);
      await this.#finish();
      return result;
    });
  }

  /** Runs a part of the work, such as a query. The transaction does not commit in the middle of it. */
  runPart<T>(work: () => Promise<T>): Promise<T> {
    const part = this.connection.scopes.runPart(this, work);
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

  /** Runs an inner transaction that can fail by itself. */
  nest<T>(
    work: (inner: OpenTransaction) => Promise<T>,
    { noRollbackFor }: TransactionOptions = {},
  ): Promise<T> {
    const { turns, nested } = this.connection;
    const inner = new OpenTransaction(this.connection, this);
    const runInner = async (): Promise<T> => {
      await turns.alone(() => this.#setSavepoint().then(() => nested.push(inner)));
      let isUndone = false;
      try {
        return await inner.run(
          () => work(inner),
          () => outcome,
        );
      } catch (error) {
        await inner.#stop();
        // After a refused statement, PostgreSQL takes no other until the rollback.
        isUndone = !noRollbackFor?.(error) || inner.#refusal !== undefined;
        throw error;
      } finally {
        await turns.alone(() => {
          nested.pop();
          if (isUndone) inner.#failGuests();
          return this.#endSavepoint({ isUndone });
        });
      }
    };
    const outcome = this.runPart(() => this.#nestedTurns.alone(runInner));
    return outcome;
  }

  /**
   * Makes one Prisma call. Prisma merges calls that are made side by side. If one of them fails, it skips
   * the rest and reports their success, unless they are all lookups. So only those share a turn.
   */
  call<T>(call: PrismaCall, send: () => Promise<T>): Promise<T> {
    const { turns, nested } = this.connection;
    const make = async (): Promise<T> => {
      this.#assertOpen();
      const result = await (writesToRelation(call) ? this.#sendWhole(send) : this.#send(send));
      if (!isRead(call)) {
        for (const inner of nested.slice(nested.indexOf(this) + 1)) inner.#guests.add(this);
      }
      return result;
    };
    return call.operation.startsWith('findUnique') ? turns.together(make) : turns.alone(make);
  }

  async #send<T>(send: () => Promise<T>): Promise<T> {
    try {
      return await send();
    } catch (error) {
      if (sqlStateOf(error)) this.#refusal ??= error;
      // If it ended in the middle of the call, only Prisma knows why. Any statement makes it say.
      if (memberOf(error, 'code') === TRANSACTION_OVER) await this.connection.execute('SELECT 1');
      throw error;
    }
  }

  /** For a call that can fail halfway. */
  async #sendWhole<T>(send: () => Promise<T>): Promise<T> {
    await this.#setSavepoint();
    const sent = this.#send(send);
    const [{ status }] = await Promise.allSettled([sent]);
    await this.#endSavepoint({ isUndone: status === 'rejected' });
    return await sent;
  }

  async #finish(): Promise<void> {
    this.#assertNoFailure();
    await this.connection.limit.waitFor(this.#partsHaveEnded());
    await this.connection.turns.alone(async () => {
      this.#state = 'finished';
      this.#assertNoFailure();
      if (this.#refusal) await this.#assertNotAborted();
    });
  }

  async #partsHaveEnded(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
  }

  /** Refuses further calls, and waits for the transactions that are nested in this one. */
  async #stop(): Promise<void> {
    this.#state = 'rolled back';
    await this.#nestedTurns.alone(() => Promise.resolve());
  }

  #failGuests(): void {
    for (const guest of this.#guests) guest.failures.push(undoneBeside(this.failures[0]));
  }

  async #setSavepoint(): Promise<void> {
    this.#assertOpen();
    await this.#orFail(() => this.connection.setSavepoint());
  }

  #endSavepoint(how: { isUndone: boolean }): Promise<void> {
    return this.#orFail(() => this.connection.endSavepoint(how));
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
    await this.connection.execute('SELECT 1').catch((error: unknown) => {
      throw sqlStateOf(error) === ABORTED
        ? caughtInside(translateDriverError(this.#refusal))
        : error;
    });
  }
}
