// The history is Prisma's own table, so `prisma migrate` can take over at any time.
import { randomUUID } from 'node:crypto';
import type { Prisma } from '../generated/client.js';
import type { Migration } from './files.js';

type Client = Prisma.TransactionClient;

export interface History {
  /** The checksum of each migration that has run, by name. */
  readonly applied: ReadonlyMap<string, string>;
  /** Demo data needs the whole schema, so a new database carries this mark until the end. */
  readonly awaitsSeed: boolean;
}

const AWAITS_SEED = 'Faultline: awaiting demo data';

export async function readHistory(prisma: Client): Promise<History> {
  const [table] = await prisma.$queryRaw<{ comment: string | null }[]>`
    SELECT obj_description(oid, 'pg_class') AS comment
    FROM pg_class WHERE oid = to_regclass('_prisma_migrations')`;
  if (!table) return { applied: new Map(), awaitsSeed: false };
  const rows = await prisma.$queryRaw<{ name: string; checksum: string }[]>`
    SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL`;
  const applied = new Map(rows.map(({ name, checksum }) => [name, checksum]));
  return { applied, awaitsSeed: table.comment === AWAITS_SEED };
}

export async function addToHistory(prisma: Client, { name, checksum }: Migration): Promise<void> {
  await prisma.$executeRaw`
    CREATE TABLE IF NOT EXISTS _prisma_migrations (
      id VARCHAR(36) PRIMARY KEY,
      checksum VARCHAR(64) NOT NULL,
      finished_at TIMESTAMPTZ,
      migration_name VARCHAR(255) NOT NULL,
      logs TEXT,
      rolled_back_at TIMESTAMPTZ,
      started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
      applied_steps_count INTEGER NOT NULL DEFAULT 0)`;
  await prisma.$executeRaw`
    INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
    VALUES (${randomUUID()}, ${checksum}, ${name}, clock_timestamp(), 1)`;
}

export async function setAwaitsSeed(prisma: Client, awaitsSeed: boolean): Promise<void> {
  const comment = awaitsSeed ? `'${AWAITS_SEED}'` : 'NULL';
  await prisma.$executeRawUnsafe(`COMMENT ON TABLE _prisma_migrations IS ${comment}`);
}
