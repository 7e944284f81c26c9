// Each step of migrating is one transaction, under a lock that ends with it. So a start that is killed
// leaves nothing half done, and if two instances start together, only one takes each step.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { StartupError } from '../../process/startup-error.js';
import type { Database } from '../client.js';
import { migrationRemedy, reasonOf, sqlStateOf } from '../driver-errors.js';
import type { Prisma } from '../generated/client.js';
import { readHistory, type History } from './history.js';

type Step = (prisma: Prisma.TransactionClient, history: History) => Promise<void>;

/** The key that `prisma migrate deploy` locks too. */
const MIGRATION_LOCK = 72_707_369;
const LOCK_TIMEOUT = '55P03';
const QUIET_MS = 2000;
/** While we wait for a table, all other queries on it wait behind us. So we wait in short tries. */
const TABLE_WAIT_MS = 100;
const PAUSE_MS = 1000;
const IMPATIENT_RETRIES = 3;
const TRIES_PER_LOG_LINE = 30;

const NAME_TAKEN = "If that is another app's, give Faultline a database of its own.";
const NO_EXTENSION =
  'A server must have the extension installed. The embedded database, which db:migration, db:check ' +
  'and the tests use too, has only those that PGlite ships: see docs/databases.md.';

/** By SQLSTATE. */
const REMEDIES: Readonly<Record<string, string>> = {
  '25006': 'Point DATABASE_URL at a server that takes writes.',
  '42501': 'Start as a role that owns the tables and may CREATE in their schema.',
  '42710': NAME_TAKEN,
  '42P07': NAME_TAKEN,
  [LOCK_TIMEOUT]:
    'Another session holds a lock. If no other start is migrating, find it in pg_locks and end it, ' +
    'or restart the pooler that keeps it open.',
};

export class Steps {
  /** The migrations that this start has applied, for the message if a later step fails. */
  readonly applied: string[] = [];

  constructor(
    private readonly db: Database,
    private readonly log: Logger,
    private readonly lockWaitMs: number,
  ) {}

  read<T>(query: (prisma: Prisma.TransactionClient) => Promise<T>): Promise<T> {
    return this.#named('Reading its history', () => this.db.query(query));
  }

  /** A patient step tries for as long as another session, such as a backup, holds a table that it needs. */
  async take(name: string, step: Step, isPatient = true): Promise<void> {
    const lockWaitMs = isPatient ? this.lockWaitMs : PAUSE_MS;
    for (let tries = 0; ; tries += 1) {
      const mayRetry = isPatient || tries < IMPATIENT_RETRIES;
      const outcome = await this.#named(name, () => this.#attempt(step, lockWaitMs, mayRetry));
      if (outcome === 'done') return;
      if (tries % TRIES_PER_LOG_LINE === 0) {
        this.log.warn(
          `${name} is waiting for a table that another session, such as a backup, is using`,
        );
      }
      await sleep(PAUSE_MS);
    }
  }

  async #attempt(step: Step, lockWaitMs: number, mayRetry: boolean): Promise<'done' | 'busy'> {
    const { db } = this;
    const waitAtMost = (ms: number): Promise<unknown> =>
      db.query(
        (prisma) => prisma.$executeRaw`SELECT set_config('lock_timeout', ${String(ms)}, true)`,
      );
    const progress = { hasLock: false };
    try {
      await db.transaction(async () => {
        await waitAtMost(lockWaitMs);
        await db.query(
          (prisma) => prisma.$executeRaw`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK}::bigint)`,
        );
        progress.hasLock = true;
        await waitAtMost(TABLE_WAIT_MS);
        const history = await db.query(readHistory);
        await db.query((prisma) => step(prisma, history));
      });
      return 'done';
    } catch (error) {
      if (mayRetry && progress.hasLock && sqlStateOf(error) === LOCK_TIMEOUT) return 'busy';
      throw error;
    }
  }

  async #named<T>(name: string, work: () => Promise<T>): Promise<T> {
    const slow = setTimeout(() => {
      this.log.warn(
        `${name} is still running, or waiting up to ${this.lockWaitMs / 1000} s for a lock`,
      );
    }, QUIET_MS);
    try {
      return await work();
    } catch (cause) {
      if (cause instanceof StartupError) throw cause;
      throw new StartupError(failureMessage(name, cause, this.applied), { cause });
    } finally {
      clearTimeout(slow);
    }
  }
}

function failureMessage(step: string, cause: unknown, done: readonly string[]): string {
  const sqlState = sqlStateOf(cause);
  // With no word from the server, the connection may have broken just after the commit.
  const wasRefused = sqlState !== undefined && !/^(08|57P)/.test(sqlState);
  return [
    `The database could not be migrated. ${step} failed: ${reasonOf(cause)}.`,
    wasRefused ? 'That step changed nothing.' : 'That step ran wholly or not at all; start again.',
    done.length > 0 ? `Applied before it: ${done.join(', ')}.` : [],
    /^extension .* is not available/.test(reasonOf(cause)) ? NO_EXTENSION : [],
    REMEDIES[sqlState ?? ''] ?? migrationRemedy(cause) ?? [],
  ]
    .flat()
    .join(' ');
}
