import { createHash } from 'node:crypto';
import type { SqlMigrationAwareDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { causeChain } from '../advice/index.js';
import { StartupError } from '../process/startup-error.js';
import { Database } from './client.js';
import {
  readMigrations,
  schemaEngine,
  toMigrationList,
  WHOLE_SCHEMA,
  type Migration,
} from './schema-engine.js';
import { seedDemoData } from './seed.js';

/** One connection, reached both through Prisma and directly. */
export interface Session {
  readonly adapter: SqlMigrationAwareDriverAdapterFactory;
  readonly exec: (script: string) => Promise<unknown>;
}

/** The key that `prisma migrate deploy` locks too. */
const MIGRATION_LOCK = 72_707_369;

/**
 * Migrates, and seeds a new database, in one transaction under one lock. So a start that is killed
 * leaves nothing half done, and of two that race, the second finds nothing to do.
 */
export async function migrate(session: Session, { seed }: { seed: boolean }): Promise<void> {
  const migrations = await readMigrations();
  const db = new Database(session.adapter);
  try {
    await session.exec(`BEGIN; SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    const applied = await appliedChecksums(db);
    assertUnedited(migrations, applied);
    if (migrations.some(({ name }) => !applied.has(name))) {
      await apply(migrations, session);
      if (seed && applied.size === 0) await seedDemoData(db);
    }
    await session.exec('COMMIT');
  } catch (cause) {
    const reason = causeChain(cause)
      .map(({ message }) => message)
      .join(' ');
    throw new StartupError(`The database could not be migrated, and is unchanged: ${reason}`, {
      cause,
    });
  } finally {
    await db.close();
  }
}

function appliedChecksums(db: Database): Promise<Map<string, string>> {
  return db.query(async (prisma) => {
    const [history] = await prisma.$queryRaw<{ exists: boolean }[]>`
      SELECT to_regclass('_prisma_migrations') IS NOT NULL AS exists`;
    if (!history?.exists) return new Map<string, string>();
    const rows = await prisma.$queryRaw<{ name: string; checksum: string }[]>`
      SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL`;
    return new Map(rows.map(({ name, checksum }) => [name, checksum]));
  });
}

function assertUnedited(migrations: readonly Migration[], applied: Map<string, string>): void {
  for (const { name, script } of migrations) {
    if (
      applied.has(name) &&
      applied.get(name) !== createHash('sha256').update(script).digest('hex')
    ) {
      throw new Error(`${name} was edited after it ran. Undo that, and write a new migration.`);
    }
  }
}

async function apply(migrations: readonly Migration[], { adapter, exec }: Session): Promise<void> {
  let failure: Error | undefined;
  // One adapter splits a script at every semicolon, and the other does not wait for it to end.
  async function executeScript(script: string): Promise<void> {
    await exec(script).catch((cause: unknown) => {
      const name = migrations.find((migration) => migration.script === script)?.name;
      throw (failure ??= new Error(`${name ?? 'Setting up its history'} failed:`, { cause }));
    });
  }

  const engine = await schemaEngine({
    provider: adapter.provider,
    adapterName: adapter.adapterName,
    connect: async () => Object.assign(await adapter.connect(), { executeScript }),
    connectToShadowDb: () => adapter.connectToShadowDb(),
  });
  const migrationsList = toMigrationList(migrations);
  await engine
    .applyMigrations({ migrationsList, filters: WHOLE_SCHEMA })
    .catch((error: unknown) => {
      // The engine tries to record a failure in the aborted transaction, and reports only that.
      throw failure ?? error;
    });
}
