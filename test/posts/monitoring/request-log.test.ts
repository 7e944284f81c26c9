import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { failingApp } from '../../support/edited-app.js';
import { JSON_TYPE } from '../../support/http.js';

const app = await startApp({}, await failingApp());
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

test.each(['/nope', '/api/posts/6', '/fail/rule'])(
  '%s is one line at warn, with no stack',
  async (path) => {
    const line = await lineFor(path);
    expect(line.level).toBe(40);
    expect(JSON.stringify(line)).not.toMatch(/stack|\bat .*:\d+/);
  },
);

test('a 5xx is one line at error, with the real error and its stack', async () => {
  expect(await lineFor('/fail/bug')).toMatchObject({
    level: 50,
    err: { message: 'A bug.', stack: expect.stringContaining('\n    at ') },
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
  await app.lineOf(await app.get('/fail/bug?key=hunter2', headers));
  expect(JSON.stringify(app.logs)).not.toContain('hunter2');
});
