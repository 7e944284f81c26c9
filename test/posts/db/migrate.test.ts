import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { pino } from 'pino';
import { afterAll, beforeEach, describe, expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../../scripts/postgres-server.js';
import { seeds } from '../../../src/app.js';
import { migrateEmbedded, openPGlite } from '../../../src/db/embedded.js';
import { MIGRATIONS_FOLDER } from '../../../src/db/migrations/files.js';
import { openPostgres } from '../../../src/db/postgres.js';
import { freshDatabase } from '../../support/database.js';
import { scratchFolder } from '../../support/process.js';

const url = inject('postgresUrl') && (await createDatabase(inject('postgresUrl')));
const embedded = url ? undefined : await freshDatabase();
const pglite = embedded && (await openPGlite(`${embedded.env.DATA_DIR}/postgres`));
const query = async (text) => (url ? sql(url, text) : (await pglite.exec(text)).at(-1).rows);
beforeEach(() => query('DROP SCHEMA public CASCADE; CREATE SCHEMA public'));
afterAll(() => pglite?.close().then(embedded.remove));

/** Starts with the app's own migrations, and then these. Gives the messages of its log. */
async function start(scripts) {
  const folder = scratchFolder();
  fs.cpSync(MIGRATIONS_FOLDER, folder, { recursive: true });
  for (const [name, script] of Object.entries(scripts)) {
    fs.mkdirSync(`${folder}/9_${name}`);
    if (script !== null) fs.writeFileSync(`${folder}/9_${name}/migration.sql`, script);
  }
  const messages = [];
  const log = pino({}, { write: (line) => messages.push(JSON.parse(line).msg) });
  const options = { seeds, folder, log };
  await (url ? (await openPostgres(url, options)).close() : migrateEmbedded(pglite, options));
  return messages.filter((message) => !message.includes('is still running'));
}

const labels = async () =>
  (await query('SELECT unnest(enum_range(NULL::"Mood"))::text AS label')).map(({ label }) => label);
const postIds = async () => (await query('SELECT id FROM "Post" ORDER BY id')).map(({ id }) => id);

const a_create = `CREATE TYPE "Mood" AS ENUM ('GLAD', 'SAD'); CREATE TABLE "Day" (mood "Mood");`;
const REMOVE_VALUE = `-- AlterEnum
BEGIN;
CREATE TYPE "Mood_new" AS ENUM ('GLAD');
ALTER TABLE "Day" ALTER COLUMN mood TYPE "Mood_new" USING (mood::text::"Mood_new");
DROP TYPE "Mood";
ALTER TYPE "Mood_new" RENAME TO "Mood";
COMMIT;
`;

test('a migration with its own COMMIT still fails whole, says what was applied, and runs once mended', async () => {
  await expect(
    start({ a_create, b_remove: `${REMOVE_VALUE} DROP TABLE misspelt;` }),
  ).rejects.toThrow(
    /9_b_remove failed: table "misspelt" does not exist\. That step changed nothing\. Applied before it: \d+_posts\w+, .*9_a_create\.$/,
  );
  expect([await labels(), await postIds()]).toEqual([['GLAD', 'SAD'], []]);

  await start({ a_create, b_remove: REMOVE_VALUE });
  expect([await labels(), await postIds()]).toEqual([['GLAD'], [1, 2, 3, 4, 5]]);
  await query('DELETE FROM "Post"');
  await start({ a_create, b_remove: REMOVE_VALUE, c_more: 'SELECT 1' });
  expect(await postIds()).toEqual([]);
});

test('an enum value can be added in one migration and used in the next', async () => {
  const b_add = `ALTER TYPE "Mood" ADD VALUE 'CALM';`;
  await start({ a_create, b_add, c_use: `INSERT INTO "Day" VALUES ('CALM');` });
  expect(await query('SELECT mood::text FROM "Day"')).toEqual([{ mood: 'CALM' }]);
});

test.each(['END;', 'COMMIT AND CHAIN;', 'ROLLBACK;', 'ABORT;', "PREPARE TRANSACTION 'a';"])(
  '%s cannot end the transaction either',
  async (end) => {
    await expect(start({ a: `CREATE TABLE half (); ${end} DROP TABLE misspelt;` })).rejects.toThrow(
      '9_a failed',
    );
    expect(await query("SELECT to_regclass('half') AS found")).toEqual([{ found: null }]);
  },
);

test('those words are left alone in text, comments and function bodies', async () => {
  await start({
    a: `CREATE TABLE said (words text); -- it's no COMMIT;
      INSERT INTO said VALUES ('BEGIN; it''s; COMMIT;'), (E'\\' COMMIT;');
      DO $x$ BEGIN INSERT INTO said VALUES ($$COMMIT;$$); END $x$; /* it's */ COMMIT;`,
  });
  expect((await query('SELECT words FROM said')).map(({ words }) => words)).toEqual([
    "BEGIN; it's; COMMIT;",
    "' COMMIT;",
    'COMMIT;',
  ]);
});

test('a migration that fails is named, with the real reason', async () => {
  await expect(start({ a: 'CREATE TABLE t (x text COLLATE "misspelt")' })).rejects.toThrow(
    /9_a failed: collation "misspelt"/,
  );
});

test('a migration that was edited after it ran stops the start', async () => {
  await start({ a: 'SELECT 1' });
  await expect(start({ a: 'SELECT 2' })).rejects.toThrow('9_a was edited after it ran');
});

test.each([
  [
    'CREATE TABLE ev AS SELECT 1 AS start, 2 AS finish; UPDATE ev SET finish = start;',
    'ev',
    { start: 1, finish: 1 },
  ],
  ['CREATE VIEW v AS SELECT 1 start;', 'v', { start: 1 }],
  ['SELECT 1 AS n INTO backup;', 'backup', { n: 1 }],
  ["/* é /* it's */ nested */ BEGIN; SELECT 'é' AS n INTO t; COMMIT;", 't', { n: 'é' }],
  ["SELECT 'a\r\nb' AS n INTO t", 't', { n: 'a\r\nb' }],
  ['\uFEFFSELECT 1 AS n INTO t; SAVEPOINT s; DELETE FROM t; ROLLBACK TO s; -- done', 't', { n: 1 }],
  [
    'CREATE FUNCTION f(int) RETURNS int BEGIN ATOMIC SELECT $1; END; SELECT f(7) INTO t;',
    't',
    { f: 7 },
  ],
])('PostgreSQL gets %j as it was written', async (a, table, row) => {
  await start({ a, b_empty: '', c_comment: '-- Nothing to do.' });
  expect(await query(`TABLE ${table}`)).toEqual([row]);
});

test.each([
  "SELECT pg_catalog.set_config('search_path', '', false);",
  "SET TIME ZONE 'Asia/Tokyo'; SET DateStyle = German;",
  'SET ROLE pg_monitor;',
  'SET SESSION AUTHORIZATION pg_monitor;',
  'CREATE TEMP TABLE "Post" ();',
])('%s does not outlive its migration', async (a) => {
  await start({ a, b: "CREATE TABLE later AS SELECT current_setting('TimeZone') AS zone" });
  expect(await query('TABLE public.later')).toEqual([{ zone: 'UTC' }]);
  const [{ ms }] = await query(
    'SELECT extract(epoch FROM max("updatedAt")) * 1000 AS ms FROM "Post"',
  );
  expect(Number(ms)).toBeCloseTo(Date.now(), -6);
  if (pglite) expect(await query('SHOW TimeZone')).toEqual([{ TimeZone: 'UTC' }]);
});

test.each(['SELECT 1;\r\n', 'SELECT 1;\n'])(
  'a file that Prisma applied with CRLF is not "edited" as %j',
  async (a) => {
    await start({ a });
    const checksum = createHash('sha256').update('SELECT 1;\r\n').digest('hex');
    await query(
      `UPDATE _prisma_migrations SET checksum = '${checksum}' WHERE migration_name = '9_a'`,
    );
    expect(await start({ a })).toEqual([]);
  },
);

test.each([
  [null, /9_a.migration\.sql is missing\. Restore it, or delete its folder/],
  [
    'CREATE TABLE half (); SELEC 1',
    /9_a failed: syntax error at or near "SELEC"\. None of it was run/,
  ],
])('the script %j stops the start with a clear message', async (a, message) => {
  await expect(start({ a })).rejects.toMatchObject({
    name: 'StartupError',
    message: expect.stringMatching(message),
  });
});

test.each([
  ['rolled_back_at', 100],
  ['finished_at', 1],
])(
  'a migration that Prisma recorded as failed stops the start until %s is set',
  async (column, n) => {
    const scripts = { a: 'SELECT 1 AS n INTO t', b: 'UPDATE t SET n = n * 100' };
    await start({ a: scripts.a });
    const checksum = createHash('sha256').update(scripts.b).digest('hex');
    await query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', '${checksum}', '9_b')`,
    );
    for (const present of [scripts, { ...scripts, a2: 'DROP TABLE t' }])
      await expect(start(present)).rejects.toThrow(
        /9_b as failed.*resolve --rolled-back 9_b.*--applied 9_b/,
      );
    await query(`UPDATE _prisma_migrations SET ${column} = now() WHERE id = 'x'`);
    await start(scripts);
    expect(await query('TABLE t')).toEqual([{ n }]);
  },
);

test.each([
  ["another app's migration", 'theirs'],
  ['a migration that has also finished', '9_a'],
])('an unfinished row for %s stops nothing', async (_, name) => {
  await start({ a: 'SELECT 1' });
  await query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', 'x', '${name}')`,
  );
  expect(await start({ a: 'SELECT 1' })).toEqual([]);
  expect(await start({ a: 'SELECT 1', b: 'SELECT 2' })).toEqual(['Applied the migration 9_b']);
});

test('demo data that needs a forgotten migration says so', async () => {
  await expect(start({ a: 'ALTER TABLE "Post" DROP description' })).rejects.toThrow(
    /Adding the demo data failed: column .*description.*npm run db:migration/,
  );
});

test('a start logs each migration that it applies, and no other', async () => {
  await start({ a: 'SELECT 1' });
  expect(await start({ a: 'SELECT 1', b: 'SELECT 2', c: 'SELECT 3' })).toEqual([
    'Applied the migration 9_b',
    'Applied the migration 9_c',
  ]);
});

test.each([
  `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW."updatedAt" = now(); RETURN NEW; END';
    CREATE TRIGGER touch BEFORE UPDATE ON "Post" FOR EACH ROW EXECUTE FUNCTION touch()`,
  'ALTER TABLE "Post" ADD CHECK (length(title) < 3) NOT VALID',
])('a migration that rewrites a table updates no row (%#)', async (setUp) => {
  await start({});
  await query(setUp);
  const stamps = () => query('SELECT revision, "updatedAt" FROM "Post" ORDER BY id');
  const before = await stamps();
  await start({ a: 'ALTER TABLE "Post" ADD uuid uuid DEFAULT gen_random_uuid()' });
  expect([before.length, await stamps()]).toEqual([5, before]);
});

test("a trigger that cannot be added is a warning with the server's reason", async () => {
  await start({});
  const a = `ALTER TABLE "Post" RENAME TO "OldPost";
    CREATE TABLE "Post" (LIKE "OldPost" INCLUDING DEFAULTS) PARTITION BY RANGE (id);
    ALTER TABLE "Post" ATTACH PARTITION "OldPost" FOR VALUES FROM (0) TO (1000);`;
  const warning = expect.stringMatching(
    /trigger to "Post" failed: trigger .* already exists.*ETags/,
  );
  expect(await start({ a })).toEqual(['Applied the migration 9_a', warning]);
  expect(await start({ a, b: 'SELECT 1' })).toEqual([
    warning,
    'Applied the migration 9_b',
    warning,
  ]);
  expect(await postIds()).toEqual([1, 2, 3, 4, 5]);
});

describe("a row's revision", () => {
  const revision = async () =>
    (await query('SELECT revision FROM "Post" WHERE id = 1'))[0].revision;

  test.each([
    [`UPDATE "Post" SET content = 'New'`, 2],
    [`UPDATE "Post" SET content = 'New', revision = 0`, 2],
    [`UPDATE "Post" SET content = 'New', revision = revision + 1`, 2],
    [
      `BEGIN; SET LOCAL session_replication_role = replica; UPDATE "Post" SET content = 'New'; COMMIT`,
      2,
    ],
    ['UPDATE "Post" SET content = content', 1],
  ])('after %s is %i', async (statement, wanted) => {
    await start({});
    await query(statement);
    expect(await revision()).toBe(wanted);
  });

  test.each([
    [`UPDATE "Post" SET content = 'New'`, 2],
    ['ALTER TABLE "Post" ALTER content TYPE text USING upper(content)', 1],
    [`ALTER TABLE "Post" ADD extra json DEFAULT '{}'; UPDATE "Post" SET content = content`, 1],
  ])('after the migration %s is %i, even in the start that adds the trigger', async (a, wanted) => {
    await start({});
    await query('DROP FUNCTION faultline_revision CASCADE');
    await start({ a });
    expect(await revision()).toBe(wanted);
  });

  test.each(['DROP revision', 'RENAME revision TO other', 'ALTER revision TYPE bigint'])(
    'does not hinder a migration with %s',
    async (change) => {
      await start({});
      await start({ a: `ALTER TABLE "Post" ${change}; UPDATE "Post" SET content = 'New'` });
      expect(await query('SELECT DISTINCT content FROM "Post"')).toEqual([{ content: 'New' }]);
    },
  );

  test("is left alone in another app's table", async () => {
    await query('CREATE TABLE theirs AS SELECT 1 AS revision, now() AS "updatedAt"');
    await start({});
    await query(`UPDATE theirs SET "updatedAt" = '2000-01-01'`);
    expect(await query('SELECT revision FROM theirs')).toEqual([{ revision: 1 }]);
  });
});
