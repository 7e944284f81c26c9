import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import type { Logger } from 'pino';
import { causeChain, memberOf } from '../../advice/index.js';
import { DatabaseUnavailable } from '../../errors/dao.errors.js';
import { StartupError } from '../../process/startup-error.js';
import { Database } from '../client.js';
import { reasonOf } from '../driver-errors.js';
import { readMigrations, type Migration } from './files.js';
import { addToHistory, readHistory, setAwaitsSeed, type History } from './history.js';
import { addTrigger, awaitingTrigger } from './revision-triggers.js';
import { runStatements, statementsIn } from './script.js';
import { runSeeds, type Seed } from './seed.js';
import { Steps } from './steps.js';

export interface MigrateOptions {
  /** Run once, in a new database. */
  readonly seeds?: readonly Seed[];
  readonly log: Logger;
  readonly folder?: string;
  /** How long to wait for another instance that is migrating. */
  readonly lockWaitMs?: number;
  /** Whether the app goes on using this same connection, as it does with the embedded database. */
  readonly ownsSession?: boolean;
  /** Runs after the last migration and before the seeds, outside any transaction. */
  readonly afterMigrations?: () => Promise<void>;
}

const A_DAY_MS = 86_400_000;

/** Applies the new migrations, adds the triggers that versions need, and seeds a new database. */
export async function migrate(
  adapter: SqlDriverAdapterFactory,
  options: MigrateOptions,
): Promise<void> {
  const { seeds = [], log, folder, lockWaitMs = 30_000, ownsSession = false } = options;
  const migrations = await readMigrations(folder);
  const db = new Database(adapter, { transactionMs: A_DAY_MS });
  const steps = new Steps(db, log, lockWaitMs);

  async function apply(migration: Migration): Promise<void> {
    const statements = await statementsOf(migration);
    const progress = { hasRun: false };
    await steps.take(migration.name, async (prisma, history) => {
      // Prisma holds the same lock while it migrates. So a migration that is unfinished now has failed.
      assertNoneFailed(migrations, history);
      if (history.applied.has(migration.name)) return;
      await runStatements(prisma, statements, { ownsSession });
      await addToHistory(prisma, migration);
      if (seeds.length > 0 && migration === migrations[0]) await setAwaitsSeed(prisma, true);
      progress.hasRun = true;
    });
    if (!progress.hasRun) return;
    steps.applied.push(migration.name);
    log.info(`Applied the migration ${migration.name}`);
  }

  async function addTriggers({ beforeMigration }: { beforeMigration: boolean }): Promise<void> {
    for (const { name, isOwner } of await steps.read(awaitingTrigger)) {
      const step = `Adding the revision trigger to ${name}`;
      const isPatient = beforeMigration && isOwner;
      try {
        await steps.take(step, (prisma) => addTrigger(prisma, name), isPatient);
      } catch (error) {
        // An outage or a held lock is no refusal, so the migration must not go ahead of the trigger.
        if (isPatient && memberOf(error, 'cause') instanceof DatabaseUnavailable) throw error;
        log.warn(
          `${step} failed: ${reasonOf(error)}. Without it, a change made in SQL will not change that table's ETags`,
        );
      }
    }
  }

  try {
    for (const migration of stillToRun(migrations, await steps.read(readHistory))) {
      // A migration may change rows too, so the triggers must be there before each one.
      if (migration !== migrations[0]) await addTriggers({ beforeMigration: true });
      await apply(migration);
    }
    await addTriggers({ beforeMigration: false });
    await options.afterMigrations?.();

    if (!(await steps.read(readHistory)).awaitsSeed) return;
    await steps.take('Adding the demo data', async (prisma, { awaitsSeed }) => {
      if (awaitsSeed) await runSeeds(prisma, seeds);
      await setAwaitsSeed(prisma, false);
    });
  } finally {
    await db.close();
  }
}

function statementsOf({ name, script }: Migration): Promise<string[]> {
  return statementsIn(script).catch((cause: unknown) => {
    const message = `The migration ${name} failed: ${causeChain(cause)[0].message}. None of it was run.`;
    throw new StartupError(message, { cause });
  });
}

function stillToRun(migrations: readonly Migration[], { applied }: History): Migration[] {
  const edited = migrations.find(({ name, checksums }) => {
    const stored = applied.get(name);
    return stored !== undefined && !checksums.includes(stored);
  });
  if (!edited) return migrations.filter(({ name }) => !applied.has(name));
  throw new StartupError(
    `The migration ${edited.name} was edited after it ran. Undo that, and write a new one.`,
  );
}

function assertNoneFailed(ours: readonly Migration[], { applied, unfinished }: History): void {
  const names = ours.map(({ name }) => name);
  const failed = names.find((name) => unfinished.includes(name) && !applied.has(name));
  if (!failed) return;
  throw new StartupError(
    `Prisma recorded the migration ${failed} as failed, and part of it may have been committed. ` +
      `Undo that part and run "prisma migrate resolve --rolled-back ${failed}", or finish it and run ` +
      `"prisma migrate resolve --applied ${failed}". Without Prisma's command, set rolled_back_at or ` +
      'finished_at in its row of _prisma_migrations.',
  );
}
