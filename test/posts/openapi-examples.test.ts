import { expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../support/app.js';
import { expectExampleToBeSent } from '../support/openapi.js';
import { aPost } from '../support/samples.js';

const app = await startApp();
const document = (await app.get('/openapi.json')).body;

function expectOfPut(code, json, more) {
  return expectExampleToBeSent(document, 'put /api/posts/{id}', code, (headers) =>
    app.send('PUT', '/api/posts/1', { json, headers: { ...headers, ...more } }),
  );
}

test('the examples of errors are what the app sends', async () => {
  const key = { 'idempotency-key': 'used' };
  const other = (await app.post('/api/posts', aPost(), key)).body;
  await expectOfPut('POST_TITLE_TAKEN', aPost({ title: other.title }));
  await expectOfPut('IDEMPOTENCY_KEY_REUSED', aPost(), key);
  await expectOfPut('PRECONDITION_FAILED', aPost(), { 'if-match': '"stale"' });
  await withBrokenWrites(app.db, 'Post', () => expectOfPut('DATABASE_ERROR', aPost()));
  await app.delete('/api/posts/1');
  await expectOfPut('POST_NOT_FOUND', aPost());
});

test("the example of a post is what its input's example gives", async () => {
  const exampleOf = (name) =>
    Object.fromEntries(
      Object.entries(document.components.schemas[name].properties)
        .filter(([, { example }]) => example !== undefined)
        .map(([field, { example }]) => [field, example]),
    );
  const { body } = await app.post('/api/posts', exampleOf('PostInput'));
  const { id, createdAt, updatedAt } = exampleOf('Post');
  expect({ ...body, id, createdAt, updatedAt }).toMatchObject(exampleOf('Post'));
  expect([id, new Date(createdAt).toISOString()]).toEqual([1, updatedAt]);
});
