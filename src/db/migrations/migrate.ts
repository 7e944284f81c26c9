import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import type { Logger } from 'pino';
import { StartupError } from '../../process/startup-error.js';
import { Database } from '../client.js';
import { reasonOf, sqlStateOf } from '../driver-errors.js';
import type { Prisma } from '../generated/client.js';
import { asOneStatement, bodyOf, readMigrations, type Migration } from './files.js';
import { addToHistory, readHistory, setAwaitsSeed, type History } from './history.js';
import { seedDemoData } from './seed.js';

export interface MigrateOptions {
  readonly seed: boolean;
  readonly log: Logger;
  readonly folder?: string;
  readonly lockWaitMs?: number;
}

type Step = (prisma: Prisma.TransactionClient, history: History) => Promise<void>;

/** The key that `prisma migrate deploy` locks too. */
const MIGRATION_LOCK = 72_707_369;
const QUIET_MS = 2000;
const A_DAY_MS = 86_400_000;

const NAME_TAKEN = "If that is another app's, give Faultline a database of its own.";

/** By SQLSTATE. */
const REMEDIES: Readonly<Record<string, string>> = {
  '25006': 'Point DATABASE_URL at a server that takes writes.',
  '42501': 'Start as a role that owns the tables and may CREATE in their schema.',
  '42710': NAME_TAKEN,
  '42P07': NAME_TAKEN,
  '55P03':
    'Another session holds a lock. If no other start is migrating, find it in pg_locks and end it, ' +
    'or restart the pooler that keeps it open.',
};

/**
 * Each migration is a transaction of its own, as is the seeding, under a lock that ends with it. So a
 * start that is killed leaves nothing half done, and of two that race, only one takes each step.
 */
export async function migrate(
  adapter: SqlDriverAdapterFactory,
  options: MigrateOptions,
): Promise<void> {
  const { seed, log, folder, lockWaitMs = 30_000 } = options;
  const migrations = await readMigrations(folder);
  const db = new Database(adapter, { transactionMs: A_DAY_MS });
  const done: string[] = [];

  async function explained<T>(name: string, work: () => Promise<T>): Promise<T> {
    const slow = setTimeout(() => {
      log.warn(`${name} is still running, or waiting up to ${lockWaitMs / 1000} s for a lock`);
    }, QUIET_MS);
    try {
      return await work();
    } catch (cause) {
      throw new StartupError(failureMessage(name, cause, done), { cause });
    } finally {
      clearTimeout(slow);
    }
  }

  const underLock = (name: string, step: Step): Promise<void> =>
    explained(name, () =>
      db.transaction(() =>
        db.query(async (prisma) => {
          await prisma.$executeRaw`SELECT set_config('lock_timeout', ${String(lockWaitMs)}, true)`;
          await prisma.$executeRaw`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK}::bigint)`;
          await step(prisma, await readHistory(prisma));
        }),
      ),
    );
  const history = (): Promise<History> =>
    explained('Reading its history', () => db.query(readHistory));

  try {
    for (const migration of stillToRun(migrations, await history())) {
      await underLock(migration.name, async (prisma, { applied }) => {
        if (applied.has(migration.name)) return;
        await run(prisma, migration);
        await addToHistory(prisma, migration);
        if (seed && migration === migrations[0]) await setAwaitsSeed(prisma, true);
      });
      done.push(migration.name);
    }
    if (!(await history()).awaitsSeed) return;
    await underLock('Adding the demo data', async (prisma, { awaitsSeed }) => {
      if (awaitsSeed && seed) await seedDemoData(prisma);
      await setAwaitsSeed(prisma, false);
    });
  } finally {
    await db.close();
  }
}

/** A hardened server may not let the role use PL/pgSQL. */
async function run(prisma: Prisma.TransactionClient, migration: Migration): Promise<void> {
  const usable = await prisma.$queryRaw<unknown[]>`
    SELECT 1 FROM pg_language WHERE lanname = 'plpgsql' AND has_language_privilege(oid, 'USAGE')`;
  await prisma.$executeRawUnsafe(usable.length > 0 ? asOneStatement(migration) : bodyOf(migration));
}

function stillToRun(migrations: readonly Migration[], { applied }: History): Migration[] {
  const edited = migrations.find(
    ({ name, checksum }) => (applied.get(name) ?? checksum) !== checksum,
  );
  if (!edited) return migrations.filter(({ name }) => !applied.has(name));
  throw new StartupError(
    `The migration ${edited.name} was edited after it ran. Undo that, and write a new one.`,
  );
}

function failureMessage(step: string, cause: unknown, done: readonly string[]): string {
  const sqlState = sqlStateOf(cause);
  // With no word from the server, the connection may have broken just after the commit.
  const wasRefused = sqlState !== undefined && !/^(08|57P)/.test(sqlState);
  return [
    `The database could not be migrated. ${step} failed: ${reasonOf(cause)}.`,
    wasRefused ? 'That step changed nothing.' : 'That step ran wholly or not at all; start again.',
    done.length > 0 ? `Applied before it: ${done.join(', ')}.` : [],
    REMEDIES[sqlState ?? ''] ?? [],
  ]
    .flat()
    .join(' ');
}
