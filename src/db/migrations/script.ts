// Runs one migration's SQL inside the caller's transaction.
import type { RawStmt } from 'libpg-query';
import type { Prisma } from '../generated/client.js';

/** These work inside our transaction. The other statements of their family would end it. */
const SAVEPOINT_KINDS = /_(SAVEPOINT|RELEASE|ROLLBACK_TO)$/;

/**
 * The statements as they were written, less the plain BEGIN and COMMIT that Prisma puts around some.
 * PostgreSQL's own parser finds where each one ends. It throws for SQL that cannot be run whole.
 */
export async function statementsIn(script: string): Promise<string[]> {
  // Loaded on demand, since most starts have nothing to migrate.
  const { parse } = await import('libpg-query');
  const sql = script.replace(/^\uFEFF/, '');
  const { stmts = [] } = (await parse(sql || ' ')) as { stmts?: RawStmt[] };
  const bytes = Buffer.from(sql);

  return stmts.flatMap(({ stmt = {}, stmt_location: start = 0, stmt_len: length }) => {
    const text = bytes.toString('utf8', start, length ? start + length : undefined);
    if (!('TransactionStmt' in stmt)) return text;
    const { kind = '', options, chain } = stmt.TransactionStmt;
    if (SAVEPOINT_KINDS.test(kind)) return text;
    if (/_(BEGIN|START|COMMIT)$/.test(kind) && !options && !chain) return [];
    throw new Error(`${text.trim()} is not allowed, because each migration is one transaction`);
  });
}

/**
 * A script may change its time zone, search path or role, so those are put back afterwards. The embedded
 * database has one session, and gets them back for good. A server's session may be shared through a
 * pooler, and gets them back only until the transaction ends.
 */
export async function runStatements(
  prisma: Prisma.TransactionClient,
  statements: readonly string[],
  { ownsSession }: { ownsSession: boolean },
): Promise<void> {
  const ours = await prisma.$queryRaw<{ name: string; value: string }[]>`
    SELECT name, current_setting(name) AS value FROM pg_settings WHERE source = 'session'`;
  const [user] = await prisma.$queryRaw<{ name: string; role: string }[]>`
    SELECT session_user::text AS name, current_setting('role') AS role`;

  const lockTimeout = ours.find(({ name }) => name === 'lock_timeout')?.value ?? '0';
  for (const statement of statements) {
    await prisma.$executeRawUnsafe(statement);
    if (!/lock_timeout|^\s*RESET/i.test(statement)) continue;
    // pg_dump's scripts begin by turning this limit off. Readers would then queue behind our wait.
    await prisma.$executeRaw`SELECT set_config('lock_timeout', ${lockTimeout}, true)
      WHERE current_setting('lock_timeout') = '0'`;
  }
  // Deferred triggers belong to the script, so they run under its settings.
  await prisma.$executeRaw`SET CONSTRAINTS ALL IMMEDIATE`;

  await prisma.$executeRaw`SELECT set_config('session_authorization', ${user?.name}, false),
    set_config('role', ${user?.role}, false)`;
  await prisma.$executeRaw`DISCARD TEMP`;
  await prisma.$executeRaw`RESET ALL`;
  for (const { name, value } of ours) {
    await prisma.$executeRaw`SELECT set_config(${name}, ${value}, ${!ownsSession})`;
  }
}
