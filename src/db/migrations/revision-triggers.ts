// A row's version must change even when the row is changed in SQL. So every table of the schema that
// has `revision` and `updatedAt` gets a trigger at start, and a new resource has nothing to remember.
import type { Prisma } from '../generated/client.js';
import { TABLES } from '../schema.js';

type Client = Prisma.TransactionClient;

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

/** The tables whose trigger is missing, or does not always fire. Each name is quoted, ready for SQL. */
export function awaitingTrigger(
  prisma: Client,
): Promise<{ name: string; hasTrigger: boolean; isOwner: boolean }[]> {
  return prisma.$queryRaw`
    SELECT c.oid::regclass::text AS name, t.oid IS NOT NULL AS "hasTrigger",
      pg_has_role(relowner, 'USAGE') AS "isOwner"
    FROM pg_class c LEFT JOIN pg_trigger t ON tgrelid = c.oid AND tgname = ${TRIGGER}
    WHERE relname = ANY (${TABLES}::text[]) AND relkind IN ('r', 'p') AND pg_table_is_visible(c.oid)
      AND tgenabled IS DISTINCT FROM 'A'
      AND (SELECT count(*) = 2 FROM pg_attribute WHERE attrelid = c.oid
        AND (attname = 'updatedAt' OR attname = 'revision' AND atttypid = 'int4'::regtype))`;
}

export async function addTrigger(prisma: Client, name: string): Promise<void> {
  // Another instance may have added it while this one waited for the lock.
  const table = (await awaitingTrigger(prisma)).find((awaiting) => awaiting.name === name);
  if (!table) return;
  if (!table.hasTrigger) {
    await prisma.$executeRawUnsafe(FUNCTION);
    await prisma.$executeRawUnsafe(`CREATE TRIGGER ${TRIGGER} BEFORE UPDATE ON ${name} FOR EACH ROW
      EXECUTE FUNCTION ${TRIGGER}()`);
  }
  // Data tools set `session_replication_role`, which turns ordinary triggers off.
  await prisma.$executeRawUnsafe(`ALTER TABLE ${name} ENABLE ALWAYS TRIGGER ${TRIGGER}`);
}
