import pg from 'pg';
import type { Migration } from '../migrations/files.js';
import { TABLES } from '../schema.js';

interface Candidate {
  readonly name: string;
  /** Whether it has a table with one of our names, whoever made that. */
  readonly isTaken: boolean;
  readonly hasReadableHistory: boolean;
}

/** `public` and the schemas on the search path, in the order of that path. */
const CANDIDATES = `
  SELECT nspname AS name, "isTaken", "hasReadableHistory" FROM pg_namespace n,
    LATERAL (SELECT count(*) > 0 AS "isTaken",
        count(*) FILTER (WHERE relname = '_prisma_migrations' AND has_table_privilege(c.oid, 'SELECT')) > 0
          AS "hasReadableHistory"
      FROM pg_class c WHERE relnamespace = n.oid AND relname = ANY ($1)) tables
  WHERE (nspname = 'public' OR nspname = ANY (current_schemas(false)))
    AND has_schema_privilege(n.oid, 'USAGE') AND ("isTaken" OR has_schema_privilege(n.oid, 'CREATE'))
  ORDER BY array_position(current_schemas(false), nspname)`;

/** The first schema in which our migrations have run. Failing that, one with room, `public` first. */
export async function chooseSchema(
  client: pg.Client,
  migrations: readonly Migration[],
): Promise<string | undefined> {
  const { rows } = await client.query<Candidate>(CANDIDATES, [[...TABLES, '_prisma_migrations']]);
  for (const { name } of rows.filter(({ hasReadableHistory }) => hasReadableHistory)) {
    const { rowCount } = await client.query(
      `SELECT FROM ${pg.escapeIdentifier(name)}._prisma_migrations WHERE migration_name = ANY ($1)`,
      [migrations.map((migration) => migration.name)],
    );
    if (rowCount) return name;
  }
  const free = rows.filter(({ isTaken }) => !isTaken);
  const choices = free.length > 0 ? free : rows;
  return (choices.find(({ name }) => name === 'public') ?? choices[0])?.name;
}
