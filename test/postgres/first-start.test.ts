import pg from 'pg';
import { expect, inject, test } from 'vitest';
import { createDatabase, PASSWORD, sql } from '../../scripts/postgres-server.js';
import { tally, times } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { aPost } from '../support/samples.js';

const emptyDatabase = () => createDatabase(inject('postgresUrl'));

/** Stops the first migration after its first table, until this many sessions are waiting. */
async function holdUp(url, waiters, meanwhile) {
  const blocker = new pg.Client(url);
  await blocker.connect();
  await blocker.query(`
    CREATE FUNCTION pause() RETURNS event_trigger LANGUAGE plpgsql SET lock_timeout = 0
      AS 'BEGIN PERFORM pg_advisory_xact_lock(1); END';
    CREATE EVENT TRIGGER pause ON ddl_command_end WHEN TAG IN ('CREATE TABLE') EXECUTE FUNCTION pause();
    SELECT pg_advisory_lock(1)`);
  const waiting =
    "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  const programs = Array.from({ length: waiters }, () => launch({ DATABASE_URL: url }));
  await eventually(async () => expect(await sql(url, waiting)).toHaveLength(waiters));
  await meanwhile?.(programs);
  await blocker.end();
  return programs;
}

async function expectSeededOnce(client) {
  expect((await client.get('/api/posts')).body.content.map(({ id }) => id)).toEqual([
    1, 2, 3, 4, 5,
  ]);
}

test('two instances started together migrate and seed once, and both serve', async () => {
  const url = await emptyDatabase();
  const programs = await holdUp(url, 2);
  const clients = await Promise.all(programs.map((program) => program.ready()));
  for (const client of clients) await expectSeededOnce(client);
  expect(
    await sql(url, 'SELECT migration_name FROM _prisma_migrations GROUP BY 1 HAVING count(*) > 1'),
  ).toEqual([]);

  const post = aPost();
  expect(tally(await times(20, (n) => clients[n % 2].post('/api/posts', post)))).toEqual({
    201: 1,
    409: 19,
  });
  expect(tally(await times(20, (n) => clients[n % 2].delete('/api/posts/1')))).toEqual({
    200: 1,
    404: 19,
  });
});

test('a kill halfway through the first migration leaves nothing half done', async () => {
  const url = await emptyDatabase();
  await holdUp(url, 1, ([program]) => program.stop('SIGKILL'));
  await expectSeededOnce(await launch({ DATABASE_URL: url }).ready());
});

test("a database with someone else's tables is refused, and left as it was", async () => {
  const url = await emptyDatabase();
  await sql(url, 'CREATE TABLE "Post" (theirs text)');
  const program = launch({ DATABASE_URL: url });
  expect(await program.exited).toBe(1);
  expect(program.lines()).toEqual([
    expect.stringMatching(/could not be migrated.*(not empty|already exists)/),
  ]);
  expect(await sql(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toEqual([
    { tablename: 'Post' },
  ]);
});

test.each([
  ['password', (url) => url.replace(PASSWORD, 'hunter2'), /: password authentication failed/],
  ['database name', (url) => `${url}_nope`, /does not exist/],
])('a wrong %s is refused at once, in one line', async (_, spoil, reason) => {
  const program = launch({ DATABASE_URL: spoil(await emptyDatabase()) });
  expect(await program.exited).toBe(1);
  expect(program.lines()).toEqual([expect.stringMatching(reason)]);
  expect(program.output()).not.toMatch(new RegExp(`hunter2|${PASSWORD}`));
});
