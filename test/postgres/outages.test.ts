import pg from 'pg';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { createDatabase, PASSWORD, sql, startPostgres } from '../../scripts/postgres-server.js';
import { BROWSER, tally, times } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { expectWellFormedError } from '../support/error-response.js';
import { aPost } from '../support/samples.js';

const postgres = await startPostgres();
afterAll(postgres.destroy);

/** With the app's own deadline at five seconds, a later answer would be HANDLER_TIMEOUT instead. */
async function startOn(host, env = {}) {
  const url = await createDatabase(postgres.url);
  const program = launch({
    DATABASE_URL: url.replace('127.0.0.1', host),
    REQUEST_TIMEOUT_MS: '5000',
    ...env,
  });
  const client = await program.ready();
  await times(10, () => client.get('/api/posts'));
  return { url, program, client };
}

async function expectOutage(client) {
  const [page, form, alive, ...others] = await Promise.all([
    client.get('/posts', BROWSER),
    client.submit('/posts', aPost({ content: 'An hour of work' })),
    client.get('/healthz'),
    client.get('/readyz'),
    client.get('/api/posts/1'),
    client.delete('/api/posts/1'),
  ]);
  expect([page.status, page.view, alive.status]).toEqual([503, 'unavailable', 200]);
  expect(form).toMatchObject({ status: 503, text: expect.stringContaining('An hour of work') });
  for (const response of others) {
    expectWellFormedError(response, 'DATABASE_UNAVAILABLE');
    expect(response.headers['retry-after']).toBe('5');
  }
}

const expectRecovery = (client) =>
  eventually(async () =>
    expect(tally(await times(12, () => client.get('/api/posts')))).toEqual({ 200: 12 }),
  );

async function lockPosts(url) {
  const locker = new pg.Client(url).on('error', () => undefined);
  await locker.connect();
  await locker.query('BEGIN; LOCK TABLE "Post"');
  return locker;
}

test.each([
  ['localhost', 'fast'],
  ['127.0.0.1', 'immediate'],
])('when the database at %s stops (%s), the app says so and then recovers', async (host, mode) => {
  const { program, client, url } = await startOn(host);
  // A sleep, not a lock: a shutdown may end the lock's holder first, and let the query finish.
  await sql(
    url,
    `CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(60); RETURN NULL; END';
    CREATE TRIGGER slow BEFORE DELETE ON "Post" EXECUTE FUNCTION dawdle()`,
  );
  const inFlight = client.delete('/api/posts/1');
  const sleepers = "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
  await eventually(async () => expect(await sql(url, sleepers)).toHaveLength(1));
  postgres.stop(mode);
  try {
    expectWellFormedError(await inFlight, 'DATABASE_UNAVAILABLE');
    await expectOutage(client);
  } finally {
    postgres.start();
  }
  await expectRecovery(client);
  expect(program.output()).not.toContain(PASSWORD);
});

test.each(['localhost', '127.0.0.1'])(
  'when the database at %s stops answering, likewise',
  async (host) => {
    const { client } = await startOn(host);
    const signal = (
      (ids) => (name) =>
        ids.forEach((id) => process.kill(id, name))
    )(await postgres.processIds());
    signal('SIGSTOP');
    try {
      // Twice more, so that the pool runs out of open connections and has to make new ones.
      for (let round = 0; round < 3; round += 1) await expectOutage(client);
    } finally {
      signal('SIGCONT');
    }
    await expectRecovery(client);
  },
);

test('a locked table, and the exhausted pool behind it, end in 503s', async () => {
  const { client, url } = await startOn('127.0.0.1');
  const locker = await lockPosts(url);
  for (const response of await times(30, () => client.post('/api/posts', aPost()))) {
    expectWellFormedError(response, 'DATABASE_UNAVAILABLE');
  }
  await locker.end();
  await expectRecovery(client);
  expect((await client.get('/api/posts')).body.totalElements).toBe(5);
});

test('a handler that outlasts its deadline gets HANDLER_TIMEOUT, and its late answer is harmless', async () => {
  const { program, client, url } = await startOn('127.0.0.1', { REQUEST_TIMEOUT_MS: '1000' });
  const locker = await lockPosts(url);
  const response = await client.get('/posts/1', { 'x-request-id': 'late' });
  expectWellFormedError(response, 'HANDLER_TIMEOUT');
  await locker.end();
  await expectRecovery(client);
  expect(await program.stop()).toBe(0);
  expect(program.logs().filter(({ requestId }) => requestId === 'late')).toHaveLength(1);
});

test('at start, the app waits for the database', async () => {
  const DATABASE_URL = await createDatabase(postgres.url);
  postgres.stop();
  const program = launch({ DATABASE_URL });
  await eventually(() => expect(program.output()).toContain('Waiting for the database')).finally(
    postgres.start,
  );
  expect((await (await program.ready()).get('/readyz')).status).toBe(200);
});

test('if the database never comes, the app exits with a clear line', async () => {
  postgres.stop();
  onTestFinished(postgres.start);
  const program = launch({ DATABASE_URL: postgres.url.replace('127.0.0.1', 'localhost') });
  expect(await program.exited).toBe(1);
  expect(program.lines().at(-1)).toMatch(
    /Cannot use the database at localhost:\d+ \(DATABASE_URL\): .*(reach|REFUSED)/,
  );
  expect(program.output()).not.toContain(PASSWORD);
});
