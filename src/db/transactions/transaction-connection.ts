import { translateDriverError } from '../driver-errors.js';
import type { Prisma } from '../generated/client.js';
import type { Scopes } from './scopes.js';
import { Turns } from './turns.js';

/** What a transaction shares with those that are nested in it. */
export class TransactionConnection<Transaction> {
  /** For Prisma's calls, and our own statements. */
  readonly turns: Turns;
  /** The nested transactions that have begun and not ended, outermost first. */
  readonly nested: Transaction[] = [];

  constructor(
    readonly prisma: Prisma.TransactionClient,
    readonly scopes: Scopes<Transaction>,
    readonly timeIsUp: Promise<void>,
  ) {
    this.turns = new Turns(timeIsUp);
  }

  setSavepoint(): Promise<void> {
    return this.execute('SAVEPOINT nested');
  }

  async endSavepoint({ isUndone }: { isUndone: boolean }): Promise<void> {
    if (isUndone) await this.execute('ROLLBACK TO SAVEPOINT nested');
    await this.execute('RELEASE SAVEPOINT nested');
  }

  /** For our own statements, which must not wait for the turn that sends them. */
  async execute(sql: string): Promise<void> {
    try {
      await this.scopes.outside(() => this.prisma.$executeRawUnsafe(sql));
    } catch (cause) {
      throw translateDriverError(cause);
    }
  }
}
