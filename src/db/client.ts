import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { RecordMissing } from '../errors/dao.errors.js';
import { isDriverError, translateDriverError } from './driver-errors.js';
import { PrismaClient, type Prisma } from './generated/client.js';
import { keepFailedArguments } from './integrity-errors.js';
import type { Lookups } from './lookups.js';
import { refusingLateStatements } from './transactions/late-statements.js';
import type { OpenTransaction } from './transactions/open-transaction.js';
import { OutermostTransactions } from './transactions/outermost.js';
import { Scopes } from './transactions/scopes.js';
import type { TransactionOptions, Transactions } from './transactions.js';
import { refuseUndefinedFilters } from './undefined-filters.js';

type Query<T> = (prisma: Prisma.TransactionClient) => PromiseLike<T>;

/** Prisma keeps a query plan for each size of batch, and for each length of an If-Match list. */
const LARGEST_BATCH = 32;
const MOST_PLANS = 250;

interface DatabaseOptions {
  readonly release?: () => Promise<void>;
  /** How long a transaction may wait to begin, and then take. */
  readonly transactionMs?: number;
}

/** What DAOs query through. Every failure of the database leaves it as a `DataAccessError`. */
export class Database implements Transactions {
  readonly #prisma: PrismaClient;
  readonly #release: DatabaseOptions['release'];
  readonly #outermost: OutermostTransactions;
  readonly #scopes = new Scopes<OpenTransaction>();
  #batch: { readonly due: Promise<void>; size: number } | undefined;

  constructor(
    adapter: SqlDriverAdapterFactory,
    { release, transactionMs = 10_000 }: DatabaseOptions = {},
  ) {
    const transactionOptions = { maxWait: transactionMs, timeout: transactionMs };
    // The other formats quote source code, which would end up in the log.
    const extended = new PrismaClient({
      adapter: refusingLateStatements(adapter),
      errorFormat: 'minimal',
      transactionOptions,
      queryPlanCacheMaxSize: MOST_PLANS,
    }).$extends(keepFailedArguments) as unknown as PrismaClient;
    // Last, so that it sees a filter as any extension of yours has left it.
    this.#prisma = extended.$extends(refuseUndefinedFilters) as unknown as PrismaClient;
    this.#release = release;
    this.#outermost = new OutermostTransactions(this.#prisma, this.#scopes, transactionMs);
  }

  /** Runs in the caller's transaction, if there is one. An error of the caller's own passes through. */
  query<T>(work: Query<T>): Promise<T> {
    const { current: open, closing } = this.#scopes;
    if (closing) return closing.then(() => this.query(work));
    const run = async (): Promise<T> => {
      try {
        return await work(open?.prisma ?? this.#prisma);
      } catch (cause) {
        const error = isDriverError(cause) ? translateDriverError(cause) : cause;
        // PostgreSQL gives a transaction up after a failed statement. A miss is not one.
        if (!(error instanceof RecordMissing)) open?.failures.push(error);
        throw error;
      }
    };
    return open ? open.runPart(run) : run();
  }

  /**
   * For a `findUnique` by an integer that fits its column, such as `rowId` gives. Prisma merges those made in
   * the same tick into one query, so this holds each back until the requests that arrived with it have been read.
   */
  async lookUp<T>(work: (prisma: Lookups) => PromiseLike<T>): Promise<T> {
    if (!this.#batch || this.#batch.size === LARGEST_BATCH) {
      this.#batch = { due: endOfTurn().then(() => (this.#batch = undefined)), size: 0 };
    }
    this.#batch.size += 1;
    await this.#batch.due;
    return await this.query((prisma) => work(prisma as unknown as Lookups));
  }

  async transaction<T>(work: () => Promise<T>, options: TransactionOptions = {}): Promise<T> {
    const { current: outer, closing } = this.#scopes;
    if (closing) return await closing.then(() => this.transaction(work, options));
    if (outer) return await (options.nested ? outer.nest(() => work(), options) : outer.join(work));
    return await this.#outermost.run(work);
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
