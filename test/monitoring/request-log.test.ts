import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { JSON_TYPE } from '../support/http.js';

const app = await startApp();
const lineFor = async (path) => app.lineOf(await app.get(path));

test('a success is one line at info', async () => {
  expect(await lineFor('/api/posts?pageNo=0')).toMatchObject({
    level: 30,
    method: 'GET',
    path: '/api/posts',
    status: 200,
    responseTime: expect.any(Number),
  });
});

test.each(['/nope', '/api/posts/6', '/demo/dao/custom'])(
  '%s is one line at warn, with no stack',
  async (path) => {
    const line = await lineFor(path);
    expect(line.level).toBe(40);
    expect(JSON.stringify(line)).not.toMatch(/stack|\bat .*:\d+/);
  },
);

test('a 5xx is one line at error, with the real error, its stack and its causes', async () => {
  const { level, err } = await lineFor('/demo/service/database');
  expect(level).toBe(50);
  expect(err).toMatchObject({
    type: 'ServiceFailure',
    stack: expect.stringContaining('demo.service'),
  });
  expect(err.cause.cause.message).toContain('relation "NoSuchTable" does not exist');
});

test("a handler's own failure is logged beside the original", async () => {
  expect(await lineFor('/demo/handlers/throws')).toMatchObject({
    level: 50,
    err: { type: 'AddressRefused' },
    mishaps: [{ source: 'checkout.buggyHandler', err: { type: 'TypeError' } }],
  });
});

test("an upstream's body is logged", async () => {
  expect((await lineFor('/demo/upstream/503')).err.upstream).toEqual({
    status: 503,
    body: expect.stringContaining('billing.internal'),
  });
});

test('bodies, queries, tokens and cookies are not logged', async () => {
  const headers = { ...JSON_TYPE, authorization: 'Bearer hunter2', cookie: 'id=hunter2' };
  for (const body of [
    'hunter2',
    '{"title":"hunter2"}',
    '{"title":"hunter2","description":"d","content":"c"}',
  ]) {
    for (const path of ['/api/posts', '/api/posts', 'http://me:hunter2@x/api/posts']) {
      await app.lineOf(await app.send('POST', `${path}?key=hunter2`, { body, headers }));
    }
  }
  await app.lineOf(await app.get('/demo/dao/unknown?key=hunter2', headers));
  expect(JSON.stringify(app.logs)).not.toContain('hunter2');
});
