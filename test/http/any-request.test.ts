import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contracts } from '../../src/advice/index.js';
import { catalogue } from '../../src/app.js';
import { IdempotencyKeys } from '../../src/db/idempotency-keys.js';
import { createWrites } from '../../src/http/writes/writes.js';
import { invoiceResource } from '../../src/invoices/invoice.resource.js';
import { postResource } from '../../src/posts/post.resource.js';
import { siteControllers } from '../../src/site/site.js';
import { startApp } from '../support/app.js';
import { BROWSER, PROBLEM } from '../support/http.js';
import { expectWellFormedError } from '../support/promise.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });

const resources = [postResource, invoiceResource];
const routes = [
  ...resources.flatMap(({ controllers }) =>
    controllers({
      db: app.db,
      contracts: contracts(true),
      writes: createWrites(app.db, new IdempotencyKeys(app.db)),
    }),
  ),
  ...siteControllers(catalogue, {}, []),
]
  .flatMap((controller) => controller.routes)
  .map(({ method, path }) => [method.toUpperCase(), path])
  .concat(
    [
      '/healthz',
      '/readyz',
      '/metrics',
      '/demo',
      '/demo/explain/:any',
      '/demo/input/american',
      '/:any',
    ].map((path) => ['GET', path]),
    [['POST', '/demo/input/upload']],
  );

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
const fields = fc.record({
  ...Object.fromEntries(
    ['title', 'description', 'content', 'name', 'number'].map((name) => [
      name,
      mostly(words, anyValue),
    ]),
  ),
  amount: mostly(
    fc.integer({ min: 1 }).map((cents) => cents / 100),
    anyValue,
  ),
  dueDate: mostly(
    fc.date({ noInvalidDate: true }).map((date) => date.toISOString()),
    anyValue,
  ),
});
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

function requestsTo(method, pattern) {
  const asForm = fields.map((values) => ({
    form: Object.entries(values).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]),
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
      .map(([id, search]) => pattern.replace(/:\w+/, () => id) + search),
    payload: mostly(
      pattern.startsWith('/api') ? asJson : asForm,
      fc.oneof(asJson, asForm, asBytes, fc.constant({})),
    ),
    headers: fc
      .tuple(fc.constantFrom({}, BROWSER, PROBLEM), mostly(fc.constant({}), oddHeaders))
      .map(([a, b]) => ({ ...a, ...b })),
  });
}

test.each(routes)(
  'whatever is sent to %s %s, there is no 5xx, no stray format and no leak',
  async (method, pattern) => {
    const property = fc.asyncProperty(
      requestsTo(method, pattern),
      async ({ payload, headers, ...request }) => {
        const response = await app.send(request.method, request.path, { ...payload, headers });
        expect(response.status).toBeLessThan(500);
        expect((await app.lineOf(response)).level).toBeLessThan(50);
        if (response.status < 400) return;
        expectWellFormedError(response);
        if (request.method !== 'HEAD')
          expect(response.body?.code ?? response.view).toMatch(/^(?!built-in)\w/);
      },
    );
    await fc.assert(property, { seed: 20_261_220, numRuns: 40 });
  },
);
