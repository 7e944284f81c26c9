import { translateDriverError } from '../driver-errors.js';
import type { Prisma } from '../generated/client.js';
import type { PrismaCall } from './prisma-calls.js';
import type { Scopes } from './scopes.js';
import type { TimeLimit } from './time-limit.js';
import { Turns } from './turns.js';

const OURS = '/* transaction control */';

/** Our own statements are sent during a turn, so they must not wait for one. */
export function isOurStatement({ operation, args }: PrismaCall): boolean {
  return operation === '$executeRawUnsafe' && Array.isArray(args) && String(args[0]).includes(OURS);
}

/** What a transaction shares with those that are nested in it. */
export class TransactionConnection<Transaction> {
  /** For Prisma's calls, and our own statements. */
  readonly turns: Turns;
  /** The nested transactions that have begun and not ended, outermost first. */
  readonly nested: Transaction[] = [];

  constructor(
    readonly prisma: Prisma.TransactionClient,
    readonly scopes: Scopes<Transaction>,
    readonly limit: TimeLimit,
  ) {
    this.turns = new Turns(limit);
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
      await this.scopes.outside(() => this.prisma.$executeRawUnsafe(`${sql} ${OURS}`));
    } catch (cause) {
      throw translateDriverError(cause);
    }
  }
}
