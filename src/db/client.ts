import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { translateDriverError } from './driver-errors.js';
import { PrismaClient } from './generated/client.js';

/** What DAOs query through. Every failure leaves it as a `DataAccessError`. */
export class Database {
  readonly #prisma: PrismaClient;
  #turn: Promise<void> | undefined;

  constructor(
    adapter: SqlDriverAdapterFactory,
    private readonly release?: () => Promise<void>,
  ) {
    // The other formats quote source code and query arguments, which would put bodies in the log.
    this.#prisma = new PrismaClient({ adapter, errorFormat: 'minimal' });
  }

  async query<T>(work: (prisma: PrismaClient) => PromiseLike<T>): Promise<T> {
    try {
      return await work(this.#prisma);
    } catch (error) {
      throw translateDriverError(error);
    }
  }

  /**
   * For a `findUnique`. Prisma merges those made in the same tick into one query, so this holds each
   * back until the requests that arrived with it have been read. Under load, dozens share one.
   */
  async lookUp<T>(work: (prisma: PrismaClient) => PromiseLike<T>): Promise<T> {
    await (this.#turn ??= endOfTurn().then(() => (this.#turn = undefined)));
    return await this.query(work);
  }

  /** A real query, because `$connect()` succeeds with the database down. */
  async ping(): Promise<void> {
    await this.query((prisma) => prisma.$queryRaw`SELECT 1`);
  }

  async close(): Promise<void> {
    await this.#prisma.$disconnect();
    await this.release?.();
  }
}
