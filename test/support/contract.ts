import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { withBrokenWrites } from './app.js';
import { JSON_TYPE, PROBLEM } from './http.js';

/** Adds tests that hold one resource to the OpenAPI document. `taken` is a value that a demo row has. */
export async function testResponsesFitDocument(app, { table, list, sample, taken }) {
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  const document = (await app.get('/openapi.json')).body;
  const ajv = addFormats(new Ajv2020({ strict: false }));
  const operations = Object.entries(document.paths)
    .filter(([path]) => path === list || path.startsWith(`${list}/{id}`))
    .flatMap(([path, methods]) => Object.keys(methods).map((method) => [method, path]))
    .filter(([method, path]) => canCall(document.paths[path][method]));

  /** An owner's operation below the resource may need a body or a parameter of its own. */
  function canCall({ requestBody, parameters = [] }) {
    const body = requestBody?.content['application/json'].schema;
    const knowsBody = !body || body.$ref === `#/components/schemas/${table}Input`;
    return knowsBody && parameters.every(({ name, required }) => !required || name === 'id');
  }

  function mismatches(schema, value) {
    const check = ajv.compile({ ...schema, components: document.components });
    return check(value) ? [] : check.errors;
  }

  test.each(operations)(
    'real responses to %s %s fit the document, errors included',
    async (method, pattern) => {
      const { responses, requestBody } = document.paths[pattern][method];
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

  test('the documented example is accepted', async () => {
    const schema = document.components.schemas[`${table}Input`];
    const example = Object.fromEntries(
      Object.entries(schema.properties).map(([field, { example }]) => [field, example]),
    );
    expect(mismatches(schema, example)).toEqual([]);
    expect(mismatches(schema, {})).not.toEqual([]);
    expect((await app.post(list, example)).status).toBe(201);
  });
}
