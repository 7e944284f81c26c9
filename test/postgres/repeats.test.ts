import pg from 'pg';
import { expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { hiddenFields } from '../support/forms.js';
import { BROWSER, tally, times } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { expectWellFormedError } from '../support/error-response.js';
import { tcpProxy } from '../support/proxy.js';
import { aPost } from '../support/samples.js';
import { holding } from '../support/servers.js';

const KEY = { 'idempotency-key': 'once' };
const emptyDatabase = () => createDatabase(inject('postgresUrl'));

test("a commit whose answer is lost is a 503, and its retry gets the commit's success", async () => {
  const url = new URL(await emptyDatabase());
  let isArmed = false;
  url.port = await tcpProxy(url.port, (client, server) => {
    client.pipe(server).on('data', (data) => {
      if (!isArmed || !data.includes('COMMIT')) return void client.write(data);
      isArmed = false;
      client.destroy();
    });
  });
  const client = await launch({ DATABASE_URL: url.href }).ready();
  const post = aPost();
  isArmed = true;
  expectWellFormedError(await client.post('/api/posts', post, KEY), 'DATABASE_UNAVAILABLE');
  expect(await client.post('/api/posts', post, KEY)).toMatchObject({
    status: 201,
    headers: { 'idempotent-replayed': 'true' },
  });
  expect((await client.get('/api/posts')).body.totalElements).toBe(6);
});

test('a key holds across two instances, and across a restart', async () => {
  const env = { DATABASE_URL: await emptyDatabase() };
  const programs = [launch(env), launch(env)];
  const clients = await Promise.all(programs.map((program) => program.ready()));
  const post = aPost();
  const responses = await times(20, (n) => clients[n % 2].post('/api/posts', post, KEY));
  expect(tally(responses)).toEqual({ 201: 20 });
  await Promise.all(programs.map((program) => program.stop('SIGKILL')));
  const { body } = await (await launch(env).ready()).post('/api/posts', post, KEY);
  expect(body).toEqual(responses[0].body);
});

test('repeats of a write that is still running are told so, and starve nobody', async () => {
  const url = await emptyDatabase();
  const client = await launch({ DATABASE_URL: url }).ready();
  const first = new pg.Client(url);
  await first.connect();
  await first.query("BEGIN; SELECT pg_advisory_xact_lock(hashtextextended('header once', 0))");
  const repeats = times(15, () => client.send('DELETE', '/api/posts/1', { headers: KEY }));
  expect((await client.get('/api/posts/1')).status).toBe(200);
  for (const response of await repeats) {
    expectWellFormedError(response, 'IDEMPOTENCY_KEY_IN_USE');
    expect(response.headers['retry-after']).toBe('1');
  }
  await first.end();
  await eventually(async () =>
    expect(
      await sql(
        url,
        "SELECT FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in%'",
      ),
    ).toEqual([]),
  );
  expect((await client.send('DELETE', '/api/posts/1', { headers: KEY })).status).toBe(200);
});

test.each([
  ['a new post', '/posts/new', '/posts'],
  ['an edit', '/posts/1/edit', '/posts/1'],
])(
  'the form of %s is a 503 at whichever statement the connection is lost, and so is its repeat',
  async (_, page, action) => {
    const url = new URL(await emptyDatabase());
    let messagesLeft = Infinity;
    url.port = await tcpProxy(url.port, (client, server) => {
      server.pipe(client).on('data', (data) => {
        messagesLeft -= 1;
        if (messagesLeft === 0) client.destroy();
        else server.write(data);
      });
    });
    const client = await launch({ DATABASE_URL: url.href, RATE_LIMIT_PER_MINUTE: '0' }).ready();
    const form = aPost(hiddenFields(await client.get(page, BROWSER), action));

    /** Loses the connection one message later each time, until the form gets through. */
    async function statusesUntilSaved() {
      const statuses = [];
      while (statuses.at(-1) !== 303 && statuses.length < 50) {
        await client.get('/readyz');
        messagesLeft = statuses.length + 1;
        statuses.push((await client.submit(action, form)).status);
        messagesLeft = Infinity;
      }
      return statuses.join(' ');
    }
    expect(await statusesUntilSaved()).toMatch(/^(503 ){5,}303$/);
    expect(await statusesUntilSaved()).toMatch(/^(503 ){5,}303$/);
  },
);

test('a repeat whose record cannot be read is a 503, and not "Saved"', async () => {
  const url = await emptyDatabase();
  const client = await launch({ DATABASE_URL: url }).ready();
  const form = aPost(hiddenFields(await client.get('/posts/1/edit', BROWSER), '/posts/1'));
  expect((await client.submit('/posts/1', form)).status).toBe(303);
  await client.put('/api/posts/1', aPost());
  await holding(url, 'BEGIN; LOCK TABLE "Post"');
  const { status, text } = await client.submit('/posts/1', form);
  expect([status, text.includes('DATABASE_UNAVAILABLE')]).toEqual([503, true]);
});
