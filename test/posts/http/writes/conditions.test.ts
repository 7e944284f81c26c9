import { expect, test } from 'vitest';
import { startApp } from '../../../support/app.js';
import { describeConditionalWrite } from '../../../support/conditions.js';
import { times } from '../../../support/http.js';
import { aPost, faultsIn } from '../../../support/samples.js';

const app = await startApp();
const posts = { list: '/api/posts', table: 'Post', column: 'content', sample: aPost };

describeConditionalWrite(app, posts, 'PUT');
describeConditionalWrite(app, posts, 'DELETE');

test('the ETag is strong, new after every write, and good for If-None-Match', async () => {
  const post = aPost();
  const { location, etag } = (await app.post('/api/posts', post)).headers;
  expect(etag).toMatch(/^"[^"]+"$/);
  expect((await app.get(location, { 'if-none-match': etag })).status).toBe(304);
  const tags = (await times(10, () => app.put(location, post))).map(({ headers }) => headers.etag);
  expect(new Set([etag, ...tags]).size).toBe(11);
});

test.each(['If-Match', 'If-None-Match'])('%s may list 100 tags, and no more', async (field) => {
  const put = (count) => {
    const tags = Array.from({ length: count }, (_, n) => `"${n + 1}-1"`).join();
    return app.send('PUT', '/api/posts/2', { json: aPost(), headers: { [field]: tags } });
  };
  expect((await put(100)).status).toBe(field === 'If-Match' ? 412 : 200);
  expect(faultsIn(await put(101))).toEqual([`${field}:too_long`]);
});

test('no member of a body is a condition', async () => {
  const stale = { version: '1-1', _version: '1-1', revision: 9, updatedAt: '2000-01-01' };
  expect((await app.put('/api/posts/1', aPost(stale))).status).toBe(200);
  expect((await app.send('DELETE', '/api/posts/3', { form: stale })).status).toBe(200);
});
