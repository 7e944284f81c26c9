import type {
  SqlDriverAdapter,
  SqlMigrationAwareDriverAdapterFactory,
} from '@prisma/driver-adapter-utils';
import { causeChain } from '../advice/index.js';
import { StartupError } from '../errors/startup-error.js';
import { Database } from './client.js';
import { readMigrations, schemaEngine, WHOLE_SCHEMA } from './schema-engine.js';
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
  const migrationsList = await readMigrations();
  const shipped = migrationsList.migrationDirectories.map(({ path }) => path);
  const db = new Database(session.adapter);
  try {
    await session.exec(`BEGIN; SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    const applied = await appliedMigrations(db);
    if (shipped.some((name) => !applied.includes(name))) {
      const engine = await schemaEngine(runningWholeScripts(session));
      await engine.applyMigrations({ migrationsList, filters: WHOLE_SCHEMA });
      if (seed && applied.length === 0) await seedDemoData(db);
    }
    await session.exec('COMMIT');
  } catch (cause) {
    const reason = causeChain(cause).at(-1)?.message;
    throw new StartupError(`The database could not be migrated, and is unchanged: ${reason}`, {
      cause,
    });
  } finally {
    await db.close();
  }
}

function appliedMigrations(db: Database): Promise<string[]> {
  return db.query(async (prisma) => {
    const [history] = await prisma.$queryRaw<{ exists: boolean }[]>`
      SELECT to_regclass('_prisma_migrations') IS NOT NULL AS exists`;
    if (!history?.exists) return [];
    const rows = await prisma.$queryRaw<{ name: string }[]>`
      SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL`;
    return rows.map(({ name }) => name);
  });
}

/** One adapter splits a script at every semicolon, and the other does not wait for it to end. */
function runningWholeScripts({ adapter, exec }: Session): SqlMigrationAwareDriverAdapterFactory {
  const executeScript = async (script: string): Promise<void> => {
    await exec(script);
  };
  return {
    provider: adapter.provider,
    adapterName: adapter.adapterName,
    connect: async (): Promise<SqlDriverAdapter> =>
      Object.assign(await adapter.connect(), { executeScript }),
    connectToShadowDb: () => adapter.connectToShadowDb(),
  };
}
