import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { translateDriverError } from './driver-errors.js';
import { PrismaClient } from './generated/client.js';

/** What DAOs query through. Every failure leaves it as a `DataAccessError`. */
export class Database {
  readonly #prisma: PrismaClient;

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

  /** A real query, because `$connect()` succeeds with the database down. */
  async ping(): Promise<void> {
    await this.query((prisma) => prisma.$queryRaw`SELECT 1`);
  }

  async close(): Promise<void> {
    await this.#prisma.$disconnect();
    await this.release?.();
  }
}
