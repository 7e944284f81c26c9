import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../support/app.js';
import { JSON_TYPE, PROBLEM } from '../support/http.js';
import { anInvoice, aPost } from '../support/samples.js';

const app = await startApp();
const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
const document = (await app.get('/openapi.json')).body;
const ajv = addFormats(new Ajv2020({ strict: false }));
const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
  Object.keys(methods).map((method) => [method, path]),
);

function mismatches(schema, value) {
  const check = ajv.compile({ ...schema, components: document.components });
  return check(value) ? [] : check.errors;
}

test('the document is OpenAPI 3.1, and has all twelve operations', () => {
  expect([document.openapi, operations.length]).toEqual(['3.1.0', 12]);
});

test('writes document their headers', () => {
  const { parameters, responses } = document.paths['/api/invoices/{id}/pay'].post;
  expect(parameters.map(({ name }) => name)).toEqual(['id', 'If-Match', 'Idempotency-Key']);
  expect(Object.keys(responses[200].headers)).toEqual(['ETag', 'Idempotent-Replayed']);
});

test('each operation has its own error codes', () => {
  const conflicts = (path, method) =>
    document.paths[path][method].responses[409]?.content['application/json'].schema.allOf[1]
      .properties.code.enum;
  expect(conflicts('/api/posts', 'get')).toBeUndefined();
  expect(conflicts('/api/posts', 'post')).toEqual(['POST_TITLE_TAKEN', 'IDEMPOTENCY_KEY_IN_USE']);
  expect(conflicts('/api/invoices/{id}', 'put')).toEqual([
    'INVOICE_NUMBER_TAKEN',
    'INVOICE_NOT_OPEN',
    'IDEMPOTENCY_KEY_IN_USE',
  ]);
});

test.each(operations)(
  'real responses to %s %s fit the document, errors included',
  async (method, pattern) => {
    const { responses, requestBody } = document.paths[pattern][method];
    const [table, sample, taken] = pattern.includes('posts')
      ? ['Post', aPost, { title: 'Let the database say no' }]
      : ['Invoice', anInvoice, { number: 'CRTQW225' }];
    const seen = new Set();

    for (const accept of [{}, PROBLEM]) {
      const { id } = (await app.post(pattern.split('/{')[0], sample())).body;
      const call = ({ client = app, at = id, query = '', headers, ...options } = {}) =>
        client.send(method, pattern.replace('{id}', at) + query, {
          json: requestBody && !options.body ? sample() : undefined,
          headers: { ...accept, ...headers },
          ...options,
        });
      const results = [
        await withBrokenWrites(app.db, table, () =>
          call({ at: 1, client: method === 'delete' ? guarded : app }),
        ),
        await call({ json: sample(taken) }),
        await call({ headers: { 'if-match': '"stale"' } }),
        await call({ headers: { 'idempotency-key': 'used-by-all' } }),
        await call(),
        await call(),
        await call({ at: 999_999 }),
        await call({ at: 'x', query: '?pageNo=x', json: {} }),
        await call({ body: '{', headers: JSON_TYPE }),
        await call({ body: 'x', headers: { 'content-type': 'text/plain' } }),
        await call({ headers: { origin: 'null' } }),
        await call({ client: guarded }),
      ];
      for (const { status, headers, body, text } of results) {
        const schema = responses[status]?.content[headers['content-type'].split(';')[0]]?.schema;
        expect(schema, `${status} is not documented`).toBeDefined();
        expect(mismatches(schema, body ?? text)).toEqual([]);
        seen.add(Math.floor(status / 100));
      }
    }
    expect([...seen]).toEqual(expect.arrayContaining([2, 4]));
  },
);

test.each(['Post', 'Invoice'])('the documented example of a %s is accepted', async (name) => {
  const schema = document.components.schemas[`${name}Input`];
  const example = Object.fromEntries(
    Object.entries(schema.properties).map(([field, { example }]) => [field, example]),
  );
  expect(mismatches(schema, example)).toEqual([]);
  expect(mismatches(schema, {})).not.toEqual([]);
  expect((await app.post(`/api/${name.toLowerCase()}s`, example)).status).toBe(201);
});
