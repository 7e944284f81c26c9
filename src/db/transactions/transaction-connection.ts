import { translateDriverError } from '../driver-errors.js';
import type { Prisma, PrismaClient } from '../generated/client.js';
import { taggedClient } from '../prisma-internals.js';
import type { Scopes } from './scopes.js';
import type { TimeLimit } from './time-limit.js';
import { Turns } from './turns.js';

/** What a transaction shares with those that are nested in it. */
export class TransactionConnection<Transaction extends object> {
  /** For Prisma's calls, and our own statements. */
  readonly turns: Turns;
  /** The nested transactions that have begun and not ended, outermost first. */
  readonly nested: Transaction[] = [];

  constructor(
    private readonly root: PrismaClient,
    private readonly prisma: Prisma.TransactionClient,
    readonly scopes: Scopes<Transaction>,
    readonly limit: TimeLimit,
  ) {
    this.turns = new Turns(limit);
  }

  clientFor(transaction: Transaction): Prisma.TransactionClient {
    return taggedClient(this.root, this.prisma, transaction);
  }

  setSavepoint(): Promise<void> {
    return this.execute('SAVEPOINT nested');
  }

  async endSavepoint({ isUndone }: { isUndone: boolean }): Promise<void> {
    if (isUndone) await this.execute('ROLLBACK TO SAVEPOINT nested');
    await this.execute('RELEASE SAVEPOINT nested');
  }

  /** Sends a statement of our own. Any query that an app's extension adds to it is not part of the transaction. */
  async execute(sql: string): Promise<void> {
    try {
      await this.scopes.outside(() => this.prisma.$executeRawUnsafe(sql));
    } catch (cause) {
      throw translateDriverError(cause);
    }
  }
}
