// A row's version must change even when the row is changed in SQL. So every table of the schema that
// has `revision` and `updatedAt` gets a trigger at start, and a new resource has nothing to remember.
import type { Prisma } from '../generated/client.js';
import { TABLES } from '../schema.js';

type Client = Prisma.TransactionClient;

export interface VersionedTable {
  /** Quoted, ready for SQL. */
  readonly name: string;
  /** Changes when PostgreSQL rewrites the whole table. */
  readonly file: string;
  readonly trigger: 'absent' | 'not always' | 'always';
  readonly mayAddTrigger: boolean;
}

const TRIGGER = 'faultline_revision';

/**
 * `*<>` compares the stored bytes, so it also works for types such as json, which have no `<>`.
 * If a migration drops or renames `revision`, the trigger stays, and must then do nothing.
 */
const FUNCTION = `CREATE OR REPLACE FUNCTION ${TRIGGER}() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    IF NEW.revision <= OLD.revision AND NEW *<> OLD THEN NEW.revision := OLD.revision + 1; END IF;
    RETURN NEW;
  EXCEPTION WHEN undefined_column THEN
    RETURN NEW;
  END $$`;

export function versionedTables(prisma: Client): Promise<VersionedTable[]> {
  return prisma.$queryRaw`
    SELECT c.oid::regclass::text AS name, coalesce(pg_relation_filenode(c.oid), 0)::text AS file,
      CASE WHEN t.oid IS NULL THEN 'absent' WHEN tgenabled = 'A' THEN 'always' ELSE 'not always' END AS trigger,
      pg_has_role(relowner, 'USAGE') AND has_schema_privilege(relnamespace, 'CREATE')
        AND NOT current_setting('transaction_read_only')::boolean
        AND EXISTS (SELECT FROM pg_language WHERE lanname = 'plpgsql' AND has_language_privilege(oid, 'USAGE'))
        AS "mayAddTrigger"
    FROM pg_class c LEFT JOIN pg_trigger t ON tgrelid = c.oid AND tgname = ${TRIGGER}
    WHERE relname = ANY (${TABLES}::text[]) AND relkind IN ('r', 'p') AND pg_table_is_visible(c.oid)
      AND (SELECT count(*) = 2 FROM pg_attribute WHERE attrelid = c.oid
        AND (attname = 'updatedAt' OR attname = 'revision' AND atttypid = 'int4'::regtype))`;
}

export function awaitsTrigger({ trigger, mayAddTrigger }: VersionedTable): boolean {
  return trigger !== 'always' && mayAddTrigger;
}

export async function addTriggers(prisma: Client): Promise<void> {
  await prisma.$executeRawUnsafe(FUNCTION);
  for (const { name, trigger } of (await versionedTables(prisma)).filter(awaitsTrigger)) {
    if (trigger === 'absent') {
      await prisma.$executeRawUnsafe(`CREATE TRIGGER ${TRIGGER} BEFORE UPDATE ON ${name} FOR EACH ROW
        EXECUTE FUNCTION ${TRIGGER}()`);
    }
    // Data tools set `session_replication_role`, which turns ordinary triggers off.
    await prisma.$executeRawUnsafe(`ALTER TABLE ${name} ENABLE ALWAYS TRIGGER ${TRIGGER}`);
  }
}

/** `ALTER COLUMN … USING` changes every row, and fires no trigger. */
export async function reviseRewritten(
  prisma: Client,
  before: readonly VersionedTable[],
): Promise<void> {
  for (const { name, file } of await versionedTables(prisma)) {
    if (!before.some((old) => old.name === name && old.file !== file)) continue;
    await prisma.$executeRawUnsafe(`UPDATE ${name} SET revision = revision + 1`);
  }
}
