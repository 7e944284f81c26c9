import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { pino } from 'pino';
import { afterAll, describe, expect, test } from 'vitest';
import { createDatabase, sql, startPostgres } from '../../scripts/postgres-server.js';
import { openPostgres } from '../../src/db/postgres.js';
import { tally, times } from '../support/http.js';
import { launch } from '../support/process.js';
import { expectWellFormedError } from '../support/error-response.js';
import { aPost } from '../support/samples.js';
import { holding, throughPgBouncer } from '../support/servers.js';

const postgres = await startPostgres();
afterAll(postgres.destroy);

const certificate = `${postgres.folder}/data/server.crt`;
execFileSync(
  'openssl',
  'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -out server.crt -keyout server.key'.split(
    ' ',
  ),
  {
    cwd: `${postgres.folder}/data`,
    stdio: 'pipe',
    ...(({ uid, gid }) => ({ uid, gid }))(fs.statSync(postgres.folder)),
  },
);
await sql(postgres.url, 'ALTER SYSTEM SET ssl = on');
await sql(postgres.url, 'SELECT pg_reload_conf()');

/** A new database, prepared by the superuser. In the statements, DB is it and ROLE is a new role. */
async function prepared(...statements) {
  const admin = await createDatabase(postgres.url);
  const url = new URL(admin);
  url.username = `role_${randomUUID().slice(0, 8)}`;
  for (const statement of [`CREATE USER ROLE PASSWORD '${url.password}'`, ...statements])
    await sql(
      admin,
      statement.replaceAll('ROLE', url.username).replaceAll('DB', url.pathname.slice(1)),
    );
  return { admin, asRole: url.href };
}

const OWNS_IT = 'ALTER DATABASE DB OWNER TO ROLE';
const ODD_DEFAULTS = [
  "TimeZone = 'Asia/Tokyo'",
  "DateStyle = 'German, DMY'",
  "default_transaction_isolation = 'repeatable read'",
  'search_path = nowhere',
  'standard_conforming_strings = off',
  'synchronous_commit = off',
  'lock_timeout = 1',
  'idle_in_transaction_session_timeout = 500',
].map((setting) => `ALTER DATABASE DB SET ${setting}`);

async function expectItWorks(DATABASE_URL, admin, { starts = 1, schema = 'public' } = {}) {
  const programs = Array.from({ length: starts }, () => launch({ DATABASE_URL }));
  const [client] = await Promise.all(programs.map((program) => program.ready()));
  expect((await client.get('/api/posts')).body.content.map(({ id }) => id)).toEqual([
    1, 2, 3, 4, 5,
  ]);

  const input = aPost({ content: "C:\\new 'é'" });
  const { body, headers } = await client.post('/api/posts', input, { 'idempotency-key': 'k' });
  expect((await client.get(headers.location)).body).toEqual({ ...body, ...input });
  const epoch = `SELECT extract(epoch FROM "updatedAt") * 1000 AS ms FROM "${schema ?? new URL(DATABASE_URL).username}"."Post" WHERE id = 6`;
  const stored = Number((await sql(admin, epoch))[0].ms);
  expect(stored).toBe(Date.parse(body.updatedAt));
  expect(stored).toBeCloseTo(Date.now(), -6);

  const remove = (n) =>
    client.send('DELETE', '/api/posts/1', { headers: n % 2 ? { 'idempotency-key': n } : {} });
  expect(tally(await times(12, remove))).toEqual({ 200: 1, 404: 11 });
  expect((await client.post('/api/posts', input)).body.code).toBe('POST_TITLE_TAKEN');
  for (const program of programs)
    expect(program.lines().filter((line) => line[0] !== '{')).toEqual([]);
  return client;
}

async function expectRefusal(DATABASE_URL, remedy) {
  const program = launch({ DATABASE_URL });
  expect(await program.exited).toBe(1);
  expect(program.lines()).toEqual([expect.stringMatching(remedy)]);
  expect(program.output()).not.toMatch(/throwaway|hunter2/);
}

test('no default of the database alters what is stored or answered, even when starts race', async () => {
  const { admin } = await prepared(...ODD_DEFAULTS);
  await expectItWorks(admin, admin, { starts: 3 });
});

describe('through PgBouncer in transaction mode', () => {
  test.each(['', 'ignore_startup_parameters = options,statement_timeout\ndefault_pool_size = 2'])(
    'with %j it works, and leaves neither a lock nor a setting behind',
    async (settings) => {
      const { admin } = await prepared(...ODD_DEFAULTS);
      const pooled = await throughPgBouncer(admin, settings);
      await expectItWorks(pooled, admin, { starts: 2 });
      expect(await sql(admin, "SELECT FROM pg_locks WHERE locktype = 'advisory'")).toEqual([]);
      expect(await times(4, () => sql(pooled, 'SHOW search_path'))).toEqual(
        Array(4).fill([{ search_path: 'nowhere' }]),
      );
      await launch({ DATABASE_URL: admin }).ready();
    },
  );

  test('the server still ends a statement that waits too long', async () => {
    const { admin } = await prepared();
    const client = await launch({ DATABASE_URL: await throughPgBouncer(admin) }).ready();
    const locker = await holding(admin, 'BEGIN; LOCK TABLE "Post"');
    expectWellFormedError(await client.post('/api/posts', aPost()), 'DATABASE_UNAVAILABLE');
    await locker.query('COMMIT');
    expect((await client.get('/api/posts')).body.totalElements).toBe(5);
  });

  test('a missing database is refused with its remedy', async () => {
    await expectRefusal(await throughPgBouncer(`${postgres.url}_nope`), /Create the database/);
  });

  test('statement mode is refused', async () => {
    const pooled = await throughPgBouncer((await prepared()).admin, 'pool_mode = statement');
    await expectRefusal(pooled, /mode to transaction or session/);
  });
});

test('a wait for the migration lock is logged and bounded, and needed only to migrate', async () => {
  const { admin } = await prepared();
  const holder = await holding(admin, 'SELECT pg_advisory_lock(72707369)');
  const lines = [];
  const options = {
    lockWaitMs: 2500,
    log: pino({}, { write: (line) => lines.push(line) }),
  };
  await expect(openPostgres(admin, options)).rejects.toThrow(/lock timeout.*pg_locks/);
  expect(lines).toEqual([expect.stringContaining('waiting up to 2.5 s for a lock')]);

  await holder.query('SELECT pg_advisory_unlock_all()');
  await (await openPostgres(admin, options)).close();
  await holder.query('SELECT pg_advisory_lock(72707369)');
  await (await openPostgres(admin, options)).close();
});

test.each([
  ['a schema of its own name', [OWNS_IT, 'CREATE SCHEMA AUTHORIZATION ROLE'], 'public'],
  ['only a schema of its own name', ['CREATE SCHEMA AUTHORIZATION ROLE'], null],
  ['no right to PL/pgSQL', [OWNS_IT, 'REVOKE USAGE ON LANGUAGE plpgsql FROM PUBLIC'], 'public'],
  [
    'its own schema, and a foreign Post in public',
    [OWNS_IT, 'CREATE SCHEMA AUTHORIZATION ROLE', 'CREATE TABLE "Post" ()'],
    null,
  ],
  [
    "its own schema, and another Prisma app's Post in public",
    [
      OWNS_IT,
      'CREATE SCHEMA AUTHORIZATION ROLE',
      'CREATE TABLE "Post" ()',
      "CREATE TABLE _prisma_migrations AS SELECT 'theirs' AS migration_name",
      'GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC',
    ],
    null,
  ],
  ['a connection limit of 1', [OWNS_IT, 'ALTER USER ROLE CONNECTION LIMIT 1'], 'public'],
  ["another app's table beside it", [OWNS_IT, 'CREATE TABLE theirs (n int)'], 'public'],
])('a role with %s works', async (_, statements, schema) => {
  const { admin, asRole } = await prepared(...statements);
  await expectItWorks(asRole, admin, { schema });
});

test.each([
  [
    'a socket',
    (url) => url.replace(/@127\.0\.0\.1:(\d+)(.*)/, `@$2?host=${postgres.folder}&port=$1`),
  ],
  ['a socket and a port', (url) => `${url.replace('127.0.0.1', '')}?host=${postgres.folder}`],
  ['sslmode=no-verify', (url) => `${url}?sslmode=no-verify`],
  [
    'its certificate',
    (url) => `${url.replace('127.0.0.1', 'localhost')}?sslmode=require&sslrootcert=${certificate}`,
  ],
])('an address with %s works', async (_, spell) => {
  const { admin } = await prepared();
  await expectItWorks(spell(admin), admin);
});

test.each([
  [
    'a self-signed certificate',
    (url) => `${url}?sslmode=require`,
    /self.signed.*sslrootcert=.*no-verify/,
  ],
  [
    'a missing sslrootcert',
    (url) => `${url}?sslrootcert=/no/file`,
    /\/no\/file, which cannot be read.*Correct/,
  ],
  ['# in the password', (url) => url.replace('throwaway', 'hunter2#'), /%23 for a #/],
  ['digits and # in the password', (url) => url.replace('throwaway', '12#hunter2'), /%23 for a #/],
  ['no password', (url) => url.replace(/:throwaway[^@]*/, ''), /Check the user and password/],
])('%s is refused at once, with the remedy', async (_, spell, remedy) => {
  await expectRefusal(spell(postgres.url), remedy);
});

test.each([
  ['no CREATE right', [], /GRANT USAGE, CREATE ON SCHEMA public/],
  ['no CONNECT right', ['REVOKE CONNECT ON DATABASE DB FROM PUBLIC'], /Grant this role CONNECT/],
  ['no connection to spare', ['ALTER USER ROLE CONNECTION LIMIT 0'], /raise its CONNECTION LIMIT/],
  [
    'a read-only default',
    [OWNS_IT, 'ALTER USER ROLE SET default_transaction_read_only = on'],
    /read-only\. Set/,
  ],
])('a role with %s is refused at once, with the remedy', async (_, statements, remedy) => {
  await expectRefusal((await prepared(...statements)).asRole, remedy);
});

test('a database that is not in UTF-8 is refused', async () => {
  await sql(postgres.url, "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
  await expectRefusal(new URL('/latin', postgres.url).href, /LATIN1\. Create it with ENCODING/);
});

test('a role that may not use PL/pgSQL is told that changes in SQL go unnoticed', async () => {
  const { asRole } = await prepared(OWNS_IT, 'REVOKE USAGE ON LANGUAGE plpgsql FROM PUBLIC');
  const program = launch({ DATABASE_URL: asRole });
  await program.ready();
  expect(program.output()).toMatch(
    /trigger to ..Post.. failed: permission denied for language plpgsql.*ETags/,
  );
});

test("a trigger's function that another role owns gives a warning, and the start goes on", async () => {
  const { admin, asRole } = await prepared(OWNS_IT);
  await launch({ DATABASE_URL: asRole }).ready();
  // As after a restore by an administrator, when a new model has no trigger yet.
  await sql(
    admin,
    'ALTER FUNCTION faultline_revision OWNER TO postgres; DROP TRIGGER faultline_revision ON "Post"',
  );
  const program = launch({ DATABASE_URL: asRole });
  expect((await (await program.ready()).put('/api/posts/1', aPost())).status).toBe(200);
  expect(program.logs().filter(({ level }) => level >= 40)).toMatchObject([
    { level: 40, msg: expect.stringContaining('must be owner of function faultline_revision') },
  ]);
});

test.each(['BEGIN; LOCK TABLE "Post" IN ROW EXCLUSIVE MODE', 'SELECT pg_advisory_lock(72707369)'])(
  '%s costs the trigger, not the start',
  async (lock) => {
    const { admin } = await prepared();
    await launch({ DATABASE_URL: admin }).ready();
    await sql(admin, 'DROP TRIGGER faultline_revision ON "Post"');
    await holding(admin, lock);
    const program = launch({ DATABASE_URL: admin });
    await program.ready();
    expect(program.output()).toMatch(/trigger to ..Post.. failed: .*lock timeout/);
    expect(program.output()).not.toContain('waiting up to 30 s');
  },
);

test('a duplicate key costs no connection', async () => {
  const { admin } = await prepared();
  const client = await launch({ DATABASE_URL: admin }).ready();
  const backends = () =>
    sql(
      admin,
      "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'faultline' ORDER BY 1",
    );
  const post = aPost();
  await client.post('/api/posts', post);
  const before = await backends();
  for (let n = 0; n < 3; n += 1) expect((await client.post('/api/posts', post)).status).toBe(409);
  expect(await backends()).toEqual(before);
});

test('a role keeps the tables in its own schema when another installation moves into public', async () => {
  const { admin, asRole } = await prepared('CREATE SCHEMA AUTHORIZATION ROLE');
  const { body } = await (
    await launch({ DATABASE_URL: asRole }).ready()
  ).post('/api/posts', aPost());
  await launch({ DATABASE_URL: admin }).ready();
  await sql(admin, 'GRANT ALL ON ALL TABLES IN SCHEMA public TO PUBLIC');
  expect((await (await launch({ DATABASE_URL: asRole }).ready()).get('/api/posts/6')).body).toEqual(
    body,
  );
});
