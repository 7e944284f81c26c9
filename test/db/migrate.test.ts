import fs from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { pino } from 'pino';
import { afterAll, beforeEach, expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { migrateEmbedded } from '../../src/db/embedded.js';
import { MIGRATIONS_FOLDER } from '../../src/db/migrations/files.js';
import { openPostgres } from '../../src/db/postgres.js';
import { freshDatabase } from '../support/database.js';
import { scratchFolder } from '../support/process.js';

const url = inject('postgresUrl') && (await createDatabase(inject('postgresUrl')));
const embedded = url ? undefined : await freshDatabase();
const pglite = embedded && (await PGlite.create(`${embedded.env.DATA_DIR}/postgres`));
const query = async (text) => (url ? sql(url, text) : (await pglite.exec(text)).at(-1).rows);
beforeEach(() => query('DROP SCHEMA public CASCADE; CREATE SCHEMA public'));
afterAll(() => pglite?.close().then(embedded.remove));

/** Starts with the app's own migrations, and then these. */
async function start(scripts, seed = true) {
  const folder = scratchFolder();
  fs.cpSync(MIGRATIONS_FOLDER, folder, { recursive: true });
  for (const [name, script] of Object.entries(scripts)) {
    fs.mkdirSync(`${folder}/9_${name}`);
    fs.writeFileSync(`${folder}/9_${name}/migration.sql`, script);
  }
  const options = { seed, folder, log: pino({ level: 'silent' }) };
  await (url ? (await openPostgres(url, options)).close() : migrateEmbedded(pglite, options));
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
    /9_b_remove failed: table "misspelt" does not exist\. That step changed nothing\. Applied before it: \d+_posts_and_invoices, .*9_a_create\.$/,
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

test.each(['END;', 'COMMIT AND CHAIN;', 'ROLLBACK;'])(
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
  await start({ a: 'SELECT 1' }, false);
  await expect(start({ a: 'SELECT 2' })).rejects.toThrow('9_a was edited after it ran');
});
