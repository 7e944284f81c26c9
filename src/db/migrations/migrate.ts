import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import type { Logger } from 'pino';
import { causeChain } from '../../advice/index.js';
import { StartupError } from '../../process/startup-error.js';
import { Database } from '../client.js';
import { readMigrations, type Migration } from './files.js';
import { addToHistory, readHistory, setAwaitsSeed, type History } from './history.js';
import {
  addTriggers,
  awaitsTrigger,
  reviseRewritten,
  versionedTables,
} from './revision-triggers.js';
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
    await steps.take(migration.name, async (prisma, { applied }) => {
      if (applied.has(migration.name)) return;
      const tables = await versionedTables(prisma);
      await runStatements(prisma, statements, { ownsSession });
      await reviseRewritten(prisma, tables);
      await addToHistory(prisma, migration);
      if (seeds.length > 0 && migration === migrations[0]) await setAwaitsSeed(prisma, true);
    });
    steps.applied.push(migration.name);
  }

  async function ensureTriggers(): Promise<void> {
    const tables = await steps.read(versionedTables);
    if (tables.some(awaitsTrigger)) await steps.take('Adding the revision triggers', addTriggers);
  }

  try {
    const history = await steps.read(readHistory);
    // An empty step: it checks the history again under the lock, and throws if the migration failed.
    if (history.unfinished) await steps.take('Checking its history', () => Promise.resolve());
    const pending = stillToRun(migrations, history);
    // A migration may change rows too, so the triggers must be there before each one.
    if (history.applied.size > 0) await ensureTriggers();
    for (const migration of pending) await apply(migration).then(ensureTriggers);

    for (const { name, trigger } of await steps.read(versionedTables)) {
      if (trigger !== 'absent') continue;
      log.warn(
        `A change made in SQL will not change the ETags of ${name}, which has no revision trigger. ` +
          'To add it, start once as a role that owns the table and may use PL/pgSQL',
      );
    }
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
