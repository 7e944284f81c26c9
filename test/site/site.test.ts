import { expect, test } from 'vitest';
import { catalogue } from '../../src/app.js';
import { startApp } from '../support/app.js';
import { BROWSER, PROBLEM } from '../support/http.js';

const app = await startApp({ SUPPORT_EMAIL: 'help@example.com' });

test('the home page links the nine failures, a 404, and each part of the site', async () => {
  const { text } = await app.get('/');
  expect(
    new Set(text.match(/\/demo\/(dao|service|controller)\/(database|custom|unknown)/g)).size,
  ).toBe(9);
  for (const path of ['/no-such-page', '/demo', '/posts', '/invoices', '/docs', '/errors'])
    expect(text).toContain(`href="${path}"`);
});

test.each(['/', '/posts', '/nope', '/%', '/demo/dao/database'])(
  '%s shows the support address',
  async (path) => {
    expect((await app.get(path, BROWSER)).text).toContain('mailto:help@example.com');
  },
);

test.each([
  '/nope',
  '/api/posts/x',
  '/demo/dao/unknown',
  '/demo/dao/custom',
  '/demo/dao/database',
  '/demo/database/unreachable',
])('the page for %s gives the next step, status, time, path and request id', async (path) => {
  const { text, status, headers } = await app.get(path, BROWSER);
  for (const part of ['What to do next', `<dd>${status} `, `<dd>${path}<`, headers['x-request-id']])
    expect(text).toContain(part);
  expect(text).toMatch(/<time>\d{4}-/);
});

test.each(catalogue.entries)('$code is listed, and has a page', async ({ code, status }) => {
  expect((await app.get('/errors')).text).toContain(`href="/errors/${code}"`);
  expect((await app.get(`/errors/${code}`)).text).toMatch(
    new RegExp(`Status ${status}.*${code}.*What to do`, 's'),
  );
});

test("a problem's type is a real page, which links its scenario", async () => {
  const { type } = (await app.get('/demo/upstream/timeout', PROBLEM)).body;
  expect((await app.get(type)).text).toContain('/demo/explain/upstream/timeout');
});

test.each(['/errors/NOPE', '/errors/constructor', '/assets/nope.css', '/assets/..%2Fpackage.json'])(
  '%s is a 404',
  async (path) => {
    expect((await app.get(path)).status).toBe(404);
  },
);

test('an unchanged asset is not sent twice', async () => {
  const { headers } = await app.get('/assets/site.css');
  expect(headers['content-type']).toContain('text/css');
  expect((await app.get('/assets/site.css', { 'if-none-match': headers.etag })).status).toBe(304);
});
