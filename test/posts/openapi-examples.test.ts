import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { aPost } from '../support/samples.js';
import { testStockExamples } from '../support/stock-examples.js';

const app = await startApp();
const document = (await app.get('/openapi.json')).body;

const { body: other } = await app.post('/api/posts', aPost());
const first = await app.db.query(({ post }) => post.findUnique({ where: { id: 1 } }));

await testStockExamples(app, {
  list: '/api/posts',
  sample: aPost,
  reset: () => app.db.query(({ post }) => post.createMany({ data: first, skipDuplicates: true })),
  own: {
    POST_TITLE_TAKEN: (call) => call({ json: aPost({ title: other.title }) }),
    POST_NOT_FOUND: (call) => app.delete('/api/posts/1').then(() => call()),
  },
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
