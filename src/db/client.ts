import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { DataAccessError, RecordMissing } from '../errors/dao.errors.js';
import { isDriverError, translateDriverError } from './driver-errors.js';
import { PrismaClient, type Prisma } from './generated/client.js';
import { keepFailedArguments } from './integrity-errors.js';
import type { TransactionOptions, Transactions } from './transactions.js';

type Query<T> = (prisma: Prisma.TransactionClient) => PromiseLike<T>;

interface OpenTransaction {
  readonly prisma: Prisma.TransactionClient;
  /** The errors that were thrown in it. After any of them, even a caught one, it must roll back. */
  readonly failures: unknown[];
  /** The transaction that this one is nested in. */
  readonly outer?: OpenTransaction;
  hasSucceeded?: true;
  isRolledBack?: true;
}

/** Prisma keeps a query plan for each size of batch, and for each length of an If-Match list. */
const LARGEST_BATCH = 32;
const MOST_PLANS = 250;

export interface DatabaseOptions {
  readonly release?: () => Promise<void>;
  /** How long a transaction may wait to begin, and then take. */
  readonly transactionMs?: number;
}

/** What DAOs query through. Every failure of the database leaves it as a `DataAccessError`. */
export class Database implements Transactions {
  readonly #prisma: PrismaClient;
  readonly #release: DatabaseOptions['release'];
  readonly #transactions = new AsyncLocalStorage<OpenTransaction>();
  #batch: { readonly due: Promise<void>; size: number } | undefined;

  constructor(
    adapter: SqlDriverAdapterFactory,
    { release, transactionMs = 10_000 }: DatabaseOptions = {},
  ) {
    const transactionOptions = { maxWait: transactionMs, timeout: transactionMs };
    // The other formats quote source code, which would end up in the log.
    this.#prisma = new PrismaClient({
      adapter,
      errorFormat: 'minimal',
      transactionOptions,
      queryPlanCacheMaxSize: MOST_PLANS,
    }).$extends(keepFailedArguments) as unknown as PrismaClient;
    this.#release = release;
  }

  /** Work that a transaction started may outlive it. After a rollback, that work must fail too. */
  get #current(): OpenTransaction | undefined {
    let open = this.#transactions.getStore();
    while (open?.hasSucceeded) open = open.outer;
    return open;
  }

  /** Runs in the caller's transaction, if there is one. An error of the caller's own passes through. */
  async query<T>(work: Query<T>): Promise<T> {
    const open = this.#current;
    if (open?.isRolledBack) throw new DataAccessError('The transaction has been rolled back.');
    try {
      return await work(open?.prisma ?? this.#prisma);
    } catch (cause) {
      const error = isDriverError(cause) ? translateDriverError(cause) : cause;
      // PostgreSQL has given the transaction up, and would answer COMMIT with a silent rollback.
      if (!(error instanceof RecordMissing)) open?.failures.push(error);
      throw error;
    }
  }

  /**
   * For a `findUnique`. Prisma merges those made in the same tick into one query, so this holds each
   * back until the requests that arrived with it have been read. Under load, dozens share one.
   */
  async lookUp<T>(work: Query<T>): Promise<T> {
    if (!this.#batch || this.#batch.size === LARGEST_BATCH) {
      this.#batch = { due: endOfTurn().then(() => (this.#batch = undefined)), size: 0 };
    }
    this.#batch.size += 1;
    await this.#batch.due;
    return await this.query(work);
  }

  async transaction<T>(work: () => Promise<T>, { nested }: TransactionOptions = {}): Promise<T> {
    const outer = this.#current;
    if (outer && nested) return await this.#afterSavepoint(outer, work);
    if (outer) return await takePart(outer, work);

    const failures: unknown[] = [];
    try {
      return await this.#prisma.$transaction(async (prisma) => {
        const open: OpenTransaction = { prisma, failures };
        const result = await this.#transactions.run(open, () => takePart(open, work));
        open.hasSucceeded = true;
        return result;
      });
    } catch (error) {
      // What the work threw goes on as it is. Anything else came from BEGIN or COMMIT.
      throw failures.includes(error) ? error : translateDriverError(error);
    }
  }

  async #afterSavepoint<T>(outer: OpenTransaction, work: () => Promise<T>): Promise<T> {
    await this.query((prisma) => prisma.$executeRaw`SAVEPOINT nested`);
    const open: OpenTransaction = { prisma: outer.prisma, failures: [], outer };
    try {
      const result = await this.#transactions.run(open, () => takePart(open, work));
      open.hasSucceeded = true;
      return result;
    } catch (error) {
      open.isRolledBack = true;
      await this.query((prisma) => prisma.$executeRaw`ROLLBACK TO SAVEPOINT nested`);
      throw error;
    } finally {
      await this.query((prisma) => prisma.$executeRaw`RELEASE SAVEPOINT nested`);
    }
  }

  /** A real query, because `$connect()` succeeds with the database down. */
  async ping(): Promise<void> {
    await this.query((prisma) => prisma.$queryRaw`SELECT 1`);
  }

  async close(): Promise<void> {
    await this.#prisma.$disconnect();
    await this.#release?.();
  }
}

async function takePart<T>({ failures }: OpenTransaction, work: () => Promise<T>): Promise<T> {
  try {
    const result = await work();
    if (failures.length === 0) return result;
    const message = 'The transaction was rolled back, for an error that was caught inside it.';
    throw new DataAccessError(message, { cause: failures[0] });
  } catch (error) {
    failures.push(error);
    throw error;
  }
}
