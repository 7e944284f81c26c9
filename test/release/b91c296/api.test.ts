// The routes, headers and codes that release b91c296 added. Never edit it.
import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { hiddenFields } from '../../support/forms.js';
import { BROWSER } from '../../support/http.js';

const app = await startApp();
const post = (title, content = 'C') => ({ title, description: 'D', content });
const put = (id, json, headers) => app.send('PUT', `/api/posts/${id}`, { json, headers });

test.each([
  ['STILL_REFERENCED', 409],
  ['EXPECTATION_FAILED', 417],
])('the code %s stays a %i', async (code, status) => {
  expect((await app.get(`/errors/${code}`)).text).toContain(`Status ${status}`);
});

test('If-None-Match stops a write, and a tag that a proxy has changed works', async () => {
  const { etag } = (await app.get('/api/posts/1')).headers;
  for (const tag of [etag, '*'])
    expect((await put(1, post('No'), { 'if-none-match': tag })).status).toBe(412);
  const changed = etag.replace(/"$/, '-gzip"');
  expect((await app.get('/api/posts/1', { 'if-none-match': changed })).status).toBe(304);
  expect((await put(1, post('Yes'), { 'if-match': changed })).status).toBe(200);
});

test('a change in SQL changes the ETag', async () => {
  const { etag } = (await app.get('/api/posts/2')).headers;
  await app.db.query((prisma) => prisma.$executeRaw`UPDATE "Post" SET content = 'x' WHERE id = 2`);
  expect((await put(2, post('Stale'), { 'if-match': etag })).status).toBe(412);
});

test('a conflict page that is still open can choose the stored value', async () => {
  await put(3, post('Theirs', 'Their words'));
  const hidden = hiddenFields(await app.get('/posts/3/edit', BROWSER), '/posts/3');
  const choices = { _choice_title: 'mine', _choice_content: 'stored:Their words' };
  await app.submit('/posts/3', { ...hidden, ...post('Mine', 'My words'), ...choices });
  expect((await app.get('/api/posts/3')).body).toMatchObject(post('Mine', 'Their words'));
});

test("a feature's assets are in its own folder, and are revalidated", async () => {
  const { status, headers } = await app.get('/assets/invoices/pay.js');
  expect([status, headers['cache-control']]).toEqual([200, 'no-cache']);
  const changed = { 'if-none-match': headers.etag.replace(/"$/, '-gzip"') };
  expect((await app.get('/assets/invoices/pay.js', changed)).status).toBe(304);
  expect((await app.get('/assets/nope.js')).body.code).toBe('ROUTE_NOT_FOUND');
});
