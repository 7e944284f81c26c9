import type { Prisma } from '../generated/client.js';
import { TABLES } from '../schema.js';

/** Adds one feature's demo data. */
export type Seed = (prisma: Prisma.TransactionClient) => Promise<void>;

export async function runSeeds(
  prisma: Prisma.TransactionClient,
  seeds: readonly Seed[],
): Promise<void> {
  // A rollback does not give ids back, so an earlier attempt that was killed may have used some up.
  const tables = await prisma.$queryRaw<{ name: string; sequence: string | null }[]>`
    SELECT c.oid::regclass::text AS name, pg_get_serial_sequence(c.oid::regclass::text, attname) AS sequence
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attname = 'id'
    WHERE relname = ANY (${TABLES}::text[]) AND pg_table_is_visible(c.oid)`;
  for (const { name, sequence } of tables.filter((table) => table.sequence)) {
    const restart = `SELECT setval($1::text::regclass, coalesce(max(id), 0) + 1, false) FROM ${name}`;
    await prisma.$executeRawUnsafe(restart, sequence);
  }
  for (const seed of seeds) await seed(prisma);
}
