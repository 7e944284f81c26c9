import { beforeAll, describe, expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../support/app.js';
import { BROWSER, tally, times } from '../support/http.js';
import { expectWellFormedError } from '../support/error-response.js';
import { ADDED_MEMBERS } from '../support/openapi.js';
import { aPost, faultsIn } from '../support/samples.js';

const app = await startApp();

test('a new database has five posts, and the sixth is a 404 in JSON and as a page', async () => {
  expect((await app.get('/api/posts')).body).toMatchObject({
    pageNo: 0,
    pageSize: 10,
    totalElements: 5,
    totalPages: 1,
    last: true,
  });
  const { body, headers } = await app.get('/api/posts/6?from=home');
  expect(body).toEqual({
    ...ADDED_MEMBERS,
    timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
    status: 404,
    error: 'Not Found',
    code: 'POST_NOT_FOUND',
    message: "Post not found with id : '6'",
    details: 'uri=/api/posts/6',
    path: '/api/posts/6',
    requestId: headers['x-request-id'],
  });
  expect(await app.get('/api/posts/6', BROWSER)).toMatchObject({ status: 404, view: '404' });
});

test('a post can be created, read, put back changed, and deleted', async () => {
  const input = aPost();
  const {
    status,
    body: post,
    headers,
  } = await app.post('/api/posts', { ...input, id: 1, extra: true });
  expect([status, headers.location]).toEqual([201, `/api/posts/${post.id}`]);
  expect(post).toEqual({
    ...input,
    id: expect.any(Number),
    createdAt: expect.any(String),
    updatedAt: expect.any(String),
  });
  expect((await app.get(headers.location)).body).toEqual(post);

  const changed = await app.put(headers.location, {
    ...post,
    content: 'New',
    createdAt: '2000-01-01',
  });
  expect(changed.body).toEqual({ ...post, content: 'New', updatedAt: expect.any(String) });

  expect(await app.delete(headers.location)).toMatchObject({
    status: 200,
    text: 'Post entity deleted successfully.',
  });
  for (const gone of [
    app.get(headers.location),
    app.put(headers.location, input),
    app.delete(headers.location),
  ]) {
    expectWellFormedError(await gone, 'POST_NOT_FOUND');
  }
});

test('simultaneous lookups, which share a query, each get their own answer', async () => {
  const ids = [1, 2, 999, 2, 3, 2 ** 40, 4, 1];
  const responses = await times(64, (n) => app.get(`/api/posts/${ids[n % ids.length]}`));
  expect(responses.map(({ body }) => body.id ?? body.status)).toEqual(
    responses.map((_, n) => Math.min(ids[n % ids.length], 404)),
  );
});

test('every mistake is reported at once', async () => {
  const response = await app.post('/api/posts', {
    title: ' ',
    description: 'x'.repeat(501),
    content: 7,
  });
  expect(faultsIn(response)).toEqual([
    'title:required',
    'description:too_long',
    'content:invalid_type',
  ]);
});

test.each([
  ['title', 200],
  ['description', 500],
  ['content', 100_000],
])('%s holds %i code points, and no more', async (field, most) => {
  const full = '😀'.repeat(most);
  expect((await app.post('/api/posts', aPost({ [field]: full }))).body[field]).toBe(full);
  expect(faultsIn(await app.post('/api/posts', aPost({ [field]: `${full}x` })))).toEqual([
    `${field}:too_long`,
  ]);
});

describe('a taken title', () => {
  test('is a 409 that names the field, with the driver and DAO errors as its causes', async () => {
    const { title } = (await app.get('/api/posts/1')).body;
    for (const response of [
      await app.post('/api/posts', aPost({ title })),
      await app.put('/api/posts/2', aPost({ title })),
    ]) {
      expectWellFormedError(response, 'POST_TITLE_TAKEN');
      expect(faultsIn(response)).toEqual(['title:taken']);
      expect((await app.lineOf(response)).causes).toMatchObject([
        { type: 'PostTitleTaken', layer: 'service' },
        { type: 'DuplicateKey', layer: 'dao' },
        { code: 'P2002' },
      ]);
    }
  });

  test('is given to one of twenty simultaneous creates', async () => {
    const post = aPost();
    expect(tally(await times(20, () => app.post('/api/posts', post)))).toEqual({ 201: 1, 409: 19 });
  });
});

test('any other failed write is a DATABASE_ERROR, found beneath the service failure', async () => {
  const response = await withBrokenWrites(app.db, 'Post', () =>
    app.post('/api/posts', aPost({ content: 'private words' })),
  );
  expectWellFormedError(response, 'DATABASE_ERROR');
  const line = await app.lineOf(response);
  expect(line.err).toMatchObject({
    type: 'ServiceFailure',
    cause: { type: 'CheckViolated', at: 'PostDao.insert' },
  });
  expect(JSON.stringify(line)).not.toContain('private words');
});

test.each(['0', '-1', '-1a', '1.0', '1e3', '0x1', '+1', 'abc', '%20', '%00', '%D9%A1'])(
  'the id %s is a 400',
  async (id) => {
    const { body } = await app.get(`/api/posts/${id}`);
    expect(body).toMatchObject({ code: 'VALIDATION_FAILED', errors: [{ field: 'id' }] });
  },
);

test.each(['2147483647', '2147483648', '9007199254740993', '9'.repeat(400)])(
  'the huge id %s is a 404 that repeats it',
  async (id) => {
    const path = `/api/posts/${id}`;
    for (const { body } of [
      await app.get(path),
      await app.put(path, aPost()),
      await app.delete(path),
    ]) {
      expect(body.message).toBe(`Post not found with id : '${id}'`);
    }
  },
);

describe('paging', () => {
  const list = async (query) => (await app.get(`/api/posts?${query}`)).body;
  const column = async (query, field) => (await list(query)).content.map((post) => post[field]);

  beforeAll(async () => {
    await app.db.query(({ post }) => post.deleteMany());
    for (const title of ['zebra', 'Éclair', 'apple', 'Banana']) {
      await app.post('/api/posts', { title, description: 'same', content: title });
    }
  });

  test.each(['title', 'content'])('%s sorts as people expect, either way', async (field) => {
    expect(await column(`sortBy=${field}`, field)).toEqual(['apple', 'Banana', 'Éclair', 'zebra']);
    expect(await column(`sortBy=${field}&sortDir=DeSc`, field)).toEqual([
      'zebra',
      'Éclair',
      'Banana',
      'apple',
    ]);
  });

  test.each(['asc', 'desc'])('ties go by id, %s', async (direction) => {
    expect(await column(`sortBy=description&sortDir=${direction}`, 'title')).toEqual([
      'zebra',
      'Éclair',
      'apple',
      'Banana',
    ]);
  });

  test.each([
    ['0', 3, false],
    ['1', 1, true],
    ['2', 0, true],
    ['99999999999999999999999', 0, true],
  ])('page %s has %i posts, and last is %s', async (pageNo, length, last) => {
    const page = await list(`pageSize=3&pageNo=${pageNo}`);
    expect({ ...page, content: page.content.length }).toMatchObject({
      content: length,
      totalElements: 4,
      totalPages: 2,
      last,
    });
  });

  test('blank and unknown parameters are ignored', async () => {
    expect(await list('pageNo=&sortBy=+&utm=1')).toMatchObject({ pageNo: 0, pageSize: 10 });
  });

  test.each([
    'pageNo=-1',
    'pageNo=1.5',
    'pageSize=a',
    'pageSize=0',
    'pageSize=101',
    'pageNo=1&pageNo=2',
    'sortBy=nope',
    'sortBy=__proto__',
    'sortDir=up',
  ])('%s is a 400 that names the parameter', async (query) => {
    expect(await list(query)).toMatchObject({
      status: 400,
      errors: [{ field: query.split('=')[0] }],
    });
  });
});

test.each([
  [undefined, 'text/plain'],
  ['*/*', 'text/plain'],
  ['text/plain, application/json', 'text/plain'],
  ['application/json;q=0.5, text/plain', 'text/plain'],
  ['image/png', 'text/plain'],
  ['application/json', 'application/json'],
  ['application/json, text/plain, */*', 'application/json'],
  ['text/plain;q=0.5, application/json', 'application/json'],
])('for Accept: %s, a deletion and its replay answer with %s', async (accept, type) => {
  const { location } = (await app.post('/api/posts', aPost())).headers;
  const sent = { 'idempotency-key': `delete ${location}`, ...(accept && { accept }) };
  for (const replayed of [undefined, 'true']) {
    const { headers, body, text } = await app.send('DELETE', location, { headers: sent });
    expect([
      headers['content-type'],
      headers.vary,
      headers['idempotent-replayed'],
      body ?? text,
    ]).toEqual([`${type}; charset=utf-8`, 'Accept', replayed, 'Post entity deleted successfully.']);
  }
});
