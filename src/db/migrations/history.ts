// The history is Prisma's own table, so `prisma migrate` can take over at any time.
import { randomUUID } from 'node:crypto';
import type { Prisma } from '../generated/client.js';
import type { Migration } from './files.js';

type Client = Prisma.TransactionClient;

export interface History {
  /** The checksum of each migration that has run, by name. */
  readonly applied: ReadonlyMap<string, string>;
  /** Those that `prisma migrate` began, for any app, and that are neither finished nor rolled back. */
  readonly unfinished: readonly string[];
  /** A new database has this mark until all migrations have run and the demo data is in. */
  readonly awaitsSeed: boolean;
}

const AWAITS_SEED = 'Faultline: awaiting demo data';

export async function readHistory(prisma: Client): Promise<History> {
  const [table] = await prisma.$queryRaw<{ comment: string | null }[]>`
    SELECT obj_description(oid, 'pg_class') AS comment
    FROM pg_class WHERE oid = to_regclass('_prisma_migrations')`;
  if (!table) return { applied: new Map(), unfinished: [], awaitsSeed: false };
  const rows = await prisma.$queryRaw<{ name: string; checksum: string; isFinished: boolean }[]>`
    SELECT migration_name AS name, checksum, finished_at IS NOT NULL AS "isFinished"
    FROM _prisma_migrations WHERE rolled_back_at IS NULL`;
  const finished = rows.filter(({ isFinished }) => isFinished);
  return {
    applied: new Map(finished.map(({ name, checksum }) => [name, checksum])),
    unfinished: rows.filter(({ isFinished }) => !isFinished).map(({ name }) => name),
    awaitsSeed: table.comment === AWAITS_SEED,
  };
}

export async function addToHistory(prisma: Client, { name, checksums }: Migration): Promise<void> {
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
    VALUES (${randomUUID()}, ${checksums[0]}, ${name}, clock_timestamp(), 1)`;
}

export async function setAwaitsSeed(prisma: Client, awaitsSeed: boolean): Promise<void> {
  const comment = awaitsSeed ? `'${AWAITS_SEED}'` : 'NULL';
  await prisma.$executeRawUnsafe(`COMMENT ON TABLE _prisma_migrations IS ${comment}`);
}
