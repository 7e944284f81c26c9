import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { BROWSER, PROBLEM } from '../support/http.js';
import { expectWellFormedError } from '../support/promise.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const scenarios = (await app.get('/demo')).body;
const storedData = () =>
  app.db.query(({ post, invoice }) => Promise.all([post.findMany(), invoice.findMany()]));
const before = await storedData();
const explanationOf = async (name) => (await app.get(`/demo/explain/${name}`)).body;

test.each(scenarios)(
  '$title answers $status $code in every format',
  async ({ method, path, status, code }) => {
    const [json, problem, page] = await Promise.all(
      [{}, PROBLEM, BROWSER].map((headers) => app.send(method, path, { headers })),
    );
    expect([json.status, problem.status, page.status]).toEqual([status, status, status]);
    expect([json.body.code ?? json.body.result_code, problem.body.code]).toEqual([code, code]);
    expect(page.text).toContain(code);
    for (const response of [problem, page, ...(json.body.code ? [json] : [])])
      expectWellFormedError(response, code);
  },
);

test('the page links an explanation of every scenario, and each shows a real answer', async () => {
  const links = (await app.get('/demo', BROWSER)).text.match(/\/demo\/explain\/[^"]+/g);
  expect(new Set(links).size).toBe(scenarios.length);
  for (const link of links) {
    const { steps, causes, code } = (await app.get(link)).body;
    expect([steps.at(-1).outcome, causes.length > 0], link).toEqual(['answered', true]);
    expect(JSON.stringify(causes)).not.toMatch(/127\.0|NoSuchTable|\/public|billing\.internal/);
    const page = await app.get(link, BROWSER);
    expect(page.status).toBe(200);
    expect(page.text).toContain(`&#34;code&#34;: &#34;${code}&#34;`);
  }
});

describe.each([
  ['', /^global\.|^$/],
  ['mapping/', /^table\./],
  ['resolver/', /^resolver\./],
  ['handler/', /^base\./],
])('the grid at /demo/%s', (prefix, winner) => {
  const cells = ['dao', 'service', 'controller'].flatMap((layer) => [
    [layer, 'database', 'database', 'DATABASE_ERROR'],
    [layer, 'custom', 'business', 'BUSINESS_RULE_VIOLATED'],
    [layer, 'unknown', '5xx', 'INTERNAL_ERROR'],
  ]);
  test.each(cells)(
    '%s/%s is thrown in that layer, and shows %s',
    async (layer, kind, view, code) => {
      const page = await app.get(`/demo/${prefix}${layer}/${kind}`, BROWSER);
      expect(page.view).toBe(view);
      expect(await app.lineOf(page)).toMatchObject({ layer, code });
      expect((await explanationOf(`${prefix}${layer}/${kind}`)).steps.at(-1).handler ?? '').toMatch(
        winner,
      );
    },
  );
});

test.each([
  ['handlers/route', { handler: 'GET /demo/handlers/route.giftCardsOnly' }],
  ['handlers/controller', { handler: 'checkout.anyRefusedCard' }],
  ['handlers/closest', { handler: 'checkout.expiredCard' }],
  ['handlers/cause', { scope: 'advice global', matched: 'BusinessRuleViolated', isCause: true }],
  ['advices/ordered', { scope: 'advice first' }],
  ['legacy/reports', { scope: 'advice legacy' }],
  ['responses/declared', { scope: 'declared status' }],
  ['input/percent', { handler: 'malformedUrl (overridden)' }],
])('%s is answered by %j', async (name, step) => {
  expect((await explanationOf(name)).steps.at(-1)).toMatchObject(step);
});

test.each([
  [
    '/demo/v2/posts/6',
    {},
    `{"result_code":"POST_NOT_FOUND","result_message":"Post not found with id : '6'","data":null}`,
  ],
  ['/demo/advices/model', BROWSER, 'mailto:billing@example.com'],
  ['/demo/responses/attributes', {}, '"apiVersion":"1.0"'],
  ['/demo/responses/template', BROWSER, 'data-view="built-in"'],
  ['/demo/database/unreachable', BROWSER, 'data-view="unavailable"'],
  [
    '/demo/input/american?name=+Hall+B+&amount=1&day=03/04/2026',
    {},
    '“Hall B” is already booked on 2026-03-04.',
  ],
])('%s shows what it claims', async (path, headers, expected) => {
  expect((await app.get(path, headers)).text).toContain(expected);
});

test.each(['api/posts/6', '../api/posts/6', 'explain/dao/custom', 'nope'])(
  '%s has no explanation',
  async (name) => {
    expect((await explanationOf(name)).code).toBe('ROUTE_NOT_FOUND');
  },
);

test('no scenario has changed stored data', async () => {
  expect(await storedData()).toEqual(before);
});

test('with GALLERY off, it is neither served nor linked', async () => {
  const plain = await app.variant({ GALLERY: 'false' });
  for (const path of ['/demo', '/demo/dao/custom'])
    expect((await plain.get(path)).status).toBe(404);
  for (const path of ['/', '/errors', '/errors/FORBIDDEN'])
    expect((await plain.get(path)).text).not.toContain('/demo');
});

test('with CONTRACTS off, its scenarios do not fail, and are not listed', async () => {
  const unchecked = await app.variant({ CONTRACTS: 'false' });
  expect((await unchecked.get('/demo/contracts/postcondition')).body).toEqual([33, 33, 33]);
  expect((await unchecked.get('/demo')).text).not.toContain('/demo/contracts');
});

test('with traces on, a page shows the cause chain with source lines', async () => {
  const dev = await app.variant({ ERROR_INCLUDE_TRACE: 'always' });
  const { text } = await dev.get('/demo/service/database', BROWSER);
  expect(text).toContain('Caused by DataAccessError');
  expect(text).toMatch(/culprit">.*new ServiceFailure/);
});
