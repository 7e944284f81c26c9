import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';

const app = await startApp();

test.each(['GET', 'POST', 'OPTIONS'])(
  'the short way gives %s the same answer as the long one',
  async (method) => {
    const answer = async (path) => {
      const { headers, text } = await app.send(method, path, {
        headers: { 'x-request-id': 'same' },
      });
      return JSON.stringify([headers, text])
        .replaceAll(path, '')
        .replace(/\d\d:\d\d:[\d.]+/g, '');
    };
    expect(await answer('/apx/nope')).toBe(await answer('/api/nope'));
  },
);

test.each([
  ['/API/Posts/', 200],
  ['/Demo', 200],
  ['http://host/healthz', 200],
  ['/nope%', 400],
])('%s still takes the long way', async (path, status) => {
  expect((await app.get(path)).status).toBe(status);
});
