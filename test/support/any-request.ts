import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BROWSER, PROBLEM } from './http.js';
import { expectWellFormedError } from './error-response.js';
import { SEED } from './seed.js';

const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 5 }, odd);
const awkward = fc.oneof(
  fc.constantFrom(
    '',
    ' ',
    '0',
    '-1',
    '1e400',
    '2147483648',
    '1,234',
    '03/04/2026',
    '0000-01-01',
    'a\0b',
    '\ud83c',
    '__proto__',
    '%',
    'é'.repeat(600),
  ),
  fc.string({ unit: 'binary' }),
);
const escaped = awkward.map((text) => encodeURIComponent(text.toWellFormed()));
const inUrl = mostly(escaped, fc.stringMatching(/^[!-~]{1,8}$/));
const anyValue = fc.oneof(awkward, fc.jsonValue(), fc.double());
const words = fc.string({ unit: 'grapheme', minLength: 1 });
const cents = fc.integer({ min: 1 }).map((count) => count / 100);
const dates = fc.date({ noInvalidDate: true }).map((date) => date.toISOString());

/** A value for each field that any operation of the API takes. */
function fieldsIn({ components }) {
  const properties = Object.entries(components.schemas)
    .filter(([name]) => name.endsWith('Input'))
    .flatMap(([, schema]) => Object.entries(schema.properties));
  const usual = (name, { type }) =>
    [type].flat().includes('number') ? cents : /Date$/.test(name) ? dates : words;
  return fc.record(
    Object.fromEntries(
      properties.map(([name, schema]) => [name, mostly(usual(name, schema), anyValue)]),
    ),
  );
}

const query = fc
  .array(
    fc.tuple(
      fc.constantFrom('pageNo', 'pageSize', 'sortBy', 'sortDir', 'day', 'trace'),
      fc.oneof(inUrl, fc.constantFrom('1', 'desc', 'createdAt')),
    ),
    { maxLength: 2 },
  )
  .map((pairs) => `?${pairs.map((pair) => pair.join('=')).join('&')}`);
const oddHeaders = fc.dictionary(
  fc.constantFrom(
    'accept',
    'content-type',
    'content-encoding',
    'origin',
    'host',
    'cookie',
    'range',
    'if-match',
    'x-request-id',
    'x-forwarded-for',
  ),
  fc.oneof(
    fc.stringMatching(/^[ -~\xa0-\xff]*$/),
    fc.constantFrom('gzip', 'br', 'application/json; charset=utf-16', 'bytes=9999999-'),
  ),
  { maxKeys: 2 },
);

/** Well-formed, and at the edges of what a version's two numbers can be. */
const EDGE_TIMES = [
  '0',
  '-1',
  '99999999999999',
  '-99999999999999',
  '-62135596800000',
  '-62135596800001',
];
const edgeVersion = fc
  .tuple(fc.constantFrom('0', '1', '999999999', '2147483648'), fc.constantFrom(...EDGE_TIMES))
  .map((parts) => parts.join('-'));
const conditions = fc.dictionary(
  fc.constantFrom('if-match', 'if-none-match'),
  edgeVersion.map((version) => `"${version}"`),
  { maxKeys: 2 },
);

function requestsTo(method, pattern, fields) {
  const hidden = fc.record(
    { _version: edgeVersion, _key: awkward.map((end) => `the-key-of-a-form${end}`) },
    { requiredKeys: [] },
  );
  const asForm = fc.tuple(fields, hidden).map((parts) => ({
    form: parts
      .flatMap(Object.entries)
      .map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]),
  }));
  const asJson = fields.map((json) => ({ json }));
  const asBytes = fc.uint8Array().map((bytes) => ({ body: Buffer.from(bytes) }));
  return fc.record({
    method: mostly(
      fc.constant(method),
      fc.constantFrom('GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'HEAD', 'TRACE'),
    ),
    path: fc
      .tuple(fc.oneof(fc.integer({ min: 1, max: 30 }), inUrl), query)
      .map(([id, search]) => pattern.replace(/[:*]\w+/g, () => id) + search),
    payload: mostly(
      pattern.startsWith('/api') ? asJson : asForm,
      fc.oneof(asJson, asForm, asBytes, fc.constant({})),
    ),
    headers: fc
      .tuple(
        fc.constantFrom({}, BROWSER, PROBLEM),
        fc.oneof(fc.constant({}), conditions),
        mostly(fc.constant({}), oddHeaders),
      )
      .map((parts) => Object.assign({}, ...parts)),
  });
}

/** Adds a test for each `[method, pattern]`, which sends it random requests. */
export async function testAnyRequestTo(app, routes) {
  const fields = fieldsIn((await app.get('/openapi.json')).body);
  test.each(routes)(
    'whatever is sent to %s %s, there is no 5xx, no stray format and no leak',
    async (method, pattern) => {
      const property = fc.asyncProperty(
        requestsTo(method, pattern, fields),
        async ({ payload, headers, ...request }) => {
          // An earlier request may have sent the same X-Request-Id.
          app.logs.length = 0;
          const response = await app.send(request.method, request.path, { ...payload, headers });
          expect(response.status, 'Check this input, and throw an error with a 4xx').toBeLessThan(
            500,
          );
          expect((await app.lineOf(response)).level).toBeLessThan(50);
          if (response.status < 400) return;
          expectWellFormedError(response);
          if (request.method !== 'HEAD' && !response.body)
            expect(response.view).toMatch(/^(?!built-in)\w/);
        },
      );
      // Shrinking would repeat a slow failure hundreds of times.
      await fc.assert(property, { seed: SEED, numRuns: 40, endOnFailure: true });
    },
  );
}
