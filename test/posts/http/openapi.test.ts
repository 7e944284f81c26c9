import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { appEditedWith } from '../../support/edited-app.js';

const app = await startApp();
const document = (await app.get('/openapi.json')).body;

test('the document is OpenAPI 3.1, and no two operations share an id', () => {
  const ids = Object.values(document.paths).flatMap((methods) =>
    Object.values(methods).map(({ operationId }) => operationId),
  );
  expect([document.openapi, ids.includes('getPost')]).toEqual(['3.1.0', true]);
  expect(
    ids.filter((id, index) => ids.indexOf(id) !== index),
    'Give each operation its own id',
  ).toEqual([]);
});

test('writes document their headers', () => {
  const { parameters, responses } = document.paths['/api/posts/{id}'].put;
  expect(parameters.map(({ name }) => name)).toEqual([
    'id',
    'If-Match',
    'If-None-Match',
    'Idempotency-Key',
  ]);
  expect(Object.keys(responses[200].headers)).toEqual(['ETag', 'Idempotent-Replayed']);
});

test('each operation has its own error codes', () => {
  const conflicts = (path, method) =>
    document.paths[path][method].responses[409]?.content['application/json'].schema.allOf[1]
      .properties.code.enum;
  expect(conflicts('/api/posts', 'get')).toBeUndefined();
  expect(conflicts('/api/posts', 'post')).toEqual(['POST_TITLE_TAKEN', 'IDEMPOTENCY_KEY_IN_USE']);
  expect(conflicts('/api/posts/{id}', 'delete')).toEqual([
    'IDEMPOTENCY_KEY_IN_USE',
    'STILL_REFERENCED',
  ]);
});

test('every parameter of a nested route is documented, and can be bound', async () => {
  const create = await appEditedWith({
    'export const catalogue': `import { bindId } from './http/binding/bind.js';
      import { restController } from './http/rest.js';
      const tags = () => restController({ name: 'tags' })
        .get('/shops/:shopId/tags/:slug', (req, res) => res.send(String(bindId(req, 'shopId'))));
      const operations = { 'get /api/shops/:shopId/tags/:slug': { id: 'getTag', returns: '7' } };
      features.push({ create: () => ({ controllers: [tags()], api: { tag: 'Tags', operations } }) });`,
  });
  const nested = await app.variant({}, create);
  const { paths } = (await nested.get('/openapi.json')).body;
  expect(paths['/api/shops/{shopId}/tags/{slug}'].get.parameters).toMatchObject([
    { name: 'shopId', in: 'path', required: true, schema: { type: 'integer' } },
    { name: 'slug', in: 'path', required: true, schema: { type: 'string' } },
  ]);
  expect((await nested.get('/api/shops/7/tags/a')).text).toBe('7');
  expect((await nested.get('/api/shops/x/tags/a')).body.errors).toMatchObject([
    { field: 'shopId' },
  ]);
});

test('a deletion is described as text and as JSON, and the errors that say when to retry list that header', () => {
  const { responses } = document.paths['/api/posts/{id}'].delete;
  expect(Object.keys(responses[200].content)).toEqual(['text/plain', 'application/json']);
  const waiting = Object.keys(responses).filter(
    (status) => responses[status].headers?.['Retry-After'],
  );
  expect(waiting).toEqual(['409', '429', '503']);
});

test('the reference shows the errors of no operation as they are sent, and says how to ask for problem details', async () => {
  const page = (await app.get('/docs')).text;
  const requests = Array.from(page.matchAll(/<figcaption><span>(.*?)</g), ([, line]) =>
    line.split(' '),
  );
  const codes = [];
  for (const request of requests) {
    const { body } = await app.send(...request);
    const { timestamp, requestId, ...steady } = document.components.examples[body.code].value;
    expect({ ...body, timestamp, requestId }).toEqual({ ...steady, timestamp, requestId });
    expect(page).toContain(body.message);
    codes.push(body.code);
  }
  expect(codes).toEqual(['ROUTE_NOT_FOUND', 'METHOD_NOT_ALLOWED']);
  for (const text of [page, document.info.description])
    expect(text).toContain('Accept: application/problem+json');
});
