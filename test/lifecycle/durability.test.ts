import { expect, onTestFinished, test } from 'vitest';
import { freshDatabase } from '../support/database.js';
import { times } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { aPost } from '../support/samples.js';

async function database(options) {
  const { env, remove } = await freshDatabase(options);
  onTestFinished(remove);
  return { ...env, RATE_LIMIT_PER_MINUTE: '0' };
}

test('what is stored survives a restart, unchanged in any time zone, and demo data stays deleted', async () => {
  const env = await database();
  const east = launch({ ...env, TZ: 'Pacific/Kiritimati' });
  let client = await east.ready();
  const post = (await client.post('/api/posts', aPost())).body;
  expect(Date.parse(post.createdAt)).toBeCloseTo(Date.now(), -6);
  await times(5, (n) => client.delete(`/api/posts/${n + 1}`));
  expect(await east.stop()).toBe(0);

  client = await launch({ ...env, TZ: 'Pacific/Pago_Pago' }).ready();
  expect((await client.get('/api/posts')).body.content).toEqual([post]);
  await client.delete(`/api/posts/${post.id}`);
  expect((await client.get('/api/posts')).body).toMatchObject({
    content: [],
    totalElements: 0,
    totalPages: 0,
    last: true,
  });
});

test('SIGKILL during writes loses nothing that was acknowledged', async () => {
  const env = await database();
  const program = launch(env);
  const client = await program.ready();
  const acknowledged = [];
  const writers = times(8, async () => {
    for (let n = 0; n < 2000; n += 1) {
      const response = await client.post('/api/posts', aPost()).catch(() => undefined);
      if (!response) return;
      acknowledged.push(response.body);
    }
  });
  await eventually(() => expect(acknowledged.length).toBeGreaterThan(150));
  await program.stop('SIGKILL');
  await writers;

  const next = await launch(env).ready();
  for (const post of acknowledged)
    expect((await next.get(`/api/posts/${post.id}`)).body).toEqual(post);
  expect((await next.post('/api/posts', aPost())).status).toBe(201);
});

test('a database that began without demo data is never seeded', async () => {
  const env = await database({ unborn: true });
  const first = launch({ ...env, SEED_DEMO_DATA: 'false' });
  await first.ready();
  await first.stop();
  expect((await (await launch(env).ready()).get('/api/posts')).body.totalElements).toBe(0);
});
