import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { pino } from 'pino';
import { expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { MIGRATIONS_FOLDER } from '../../src/db/migrations/files.js';
import { openPostgres } from '../../src/db/postgres.js';
import { eventually, launch, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';
import { holding, throughPgBouncer } from '../support/servers.js';

function optionsWith(script, lines = []) {
  const folder = scratchFolder();
  fs.cpSync(MIGRATIONS_FOLDER, folder, { recursive: true });
  fs.mkdirSync(`${folder}/9_new`);
  fs.writeFileSync(`${folder}/9_new/migration.sql`, script);
  return { folder, log: pino({}, { write: (line) => lines.push(line) }) };
}

test('an upgrade during a backup keeps the running instance up, and finishes when the backup does', async () => {
  const url = await createDatabase(inject('postgresUrl'));
  const running = await launch({ DATABASE_URL: url, RATE_LIMIT_PER_MINUTE: '0' }).ready();
  // The lock that pg_dump holds until it is done.
  const backup = await holding(url, 'BEGIN; LOCK TABLE "Post" IN ACCESS SHARE MODE');

  const lines = [];
  const options = optionsWith('SET lock_timeout = 0; ALTER TABLE "Post" ADD extra int', lines);
  const upgrade = openPostgres(url, { ...options, lockWaitMs: 500 });
  await eventually(() =>
    expect(lines).toEqual([expect.stringMatching(/9_new is waiting.*backup/)]),
  );
  // For longer than a query may take, and than the wait for another instance.
  for (const until = Date.now() + 3500; Date.now() < until;) {
    expect((await running.get('/api/posts/1')).status).toBe(200);
    expect((await running.put('/api/posts/1', aPost())).status).toBe(200);
  }

  await backup.query('COMMIT');
  await (await upgrade).close();
  expect(await sql(url, 'SELECT extra FROM "Post" WHERE id = 1')).toEqual([{ extra: null }]);
});

test('a migration waits for the trigger of a busy table, so that its changes raise the revision', async () => {
  const url = await createDatabase(inject('postgresUrl'));
  await launch({ DATABASE_URL: url }).ready();
  await sql(url, 'DROP TRIGGER faultline_revision ON "Post"');
  const writer = await holding(url, 'BEGIN; LOCK TABLE "Post" IN ROW EXCLUSIVE MODE');
  const upgrade = openPostgres(url, optionsWith(`UPDATE "Post" SET content = 'New'`));
  // For longer than a start with nothing to migrate would wait.
  await writer.query('SELECT pg_sleep(6); COMMIT');
  await (await upgrade).close();
  expect(await sql(url, 'SELECT DISTINCT revision FROM "Post"')).toEqual([{ revision: 2 }]);
});

test('a migration does not run if the wait for its trigger timed out', async () => {
  const url = await createDatabase(inject('postgresUrl'));
  await launch({ DATABASE_URL: url }).ready();
  await sql(url, 'DROP TRIGGER faultline_revision ON "Post"');
  const other = await holding(url, 'SELECT pg_advisory_lock(72707369)');
  const options = { ...optionsWith(`UPDATE "Post" SET content = 'New'`), lockWaitMs: 500 };
  await expect(openPostgres(url, options)).rejects.toThrow(/trigger to "Post" failed.*pg_locks/);
  await other.query('SELECT pg_advisory_unlock_all()');
  await (await openPostgres(url, options)).close();
  expect(await sql(url, 'SELECT DISTINCT revision FROM "Post"')).toEqual([{ revision: 2 }]);
});

test('a migration does not wait for a busy table whose trigger this role may not add', async () => {
  const url = await createDatabase(inject('postgresUrl'));
  await launch({ DATABASE_URL: url }).ready();
  const guest = new URL(url);
  guest.username = `guest_${randomUUID().slice(0, 8)}`;
  await sql(
    url,
    `DROP FUNCTION faultline_revision CASCADE;
    CREATE USER ${guest.username} PASSWORD '${guest.password}';
    GRANT ALL ON SCHEMA public TO PUBLIC;
    GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC`,
  );
  await holding(url, 'BEGIN; LOCK TABLE "Post" IN ROW EXCLUSIVE MODE');
  await (await openPostgres(guest.href, optionsWith('CREATE TABLE extra ()'))).close();
  expect(await sql(url, 'SELECT FROM extra')).toEqual([]);
});

test("a migration's settings do not reach a pooler's other clients", async () => {
  const url = await createDatabase(inject('postgresUrl'));
  const pooled = await throughPgBouncer(url, 'default_pool_size = 1');
  const settings =
    "SELECT current_setting('search_path') AS path, current_setting('work_mem') AS memory";
  await (
    await openPostgres(pooled, optionsWith("SET search_path = ''; SET work_mem = '9MB'"))
  ).close();
  expect(await sql(pooled, settings)).toEqual(await sql(url, settings));
});
