import { describe, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { scratchDatabase } from '../support/database.js';
import { BROWSER, PROBLEM } from '../support/http.js';
import { launch } from '../support/process.js';
import { expectWellFormedError } from '../support/error-response.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const scenarios = (await app.get('/demo')).body;
const storedData = () => app.db.query(({ post }) => post.findMany());
const before = await storedData();
const explanationOf = async (name) => (await app.get(`/demo/explain/${name}`)).body;

/** These do not answer with the usual error, and have their own test below. */
const UNUSUAL = /answers\/(type|redirect|fallback|envelope|text|empty|own)|formats\/patch/;

test.each(scenarios.filter(({ path }) => !UNUSUAL.test(path)))(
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

test('the page links an explanation of every scenario, and each shows a real answer, with its code and log line', async () => {
  const links = new Set((await app.get('/demo', BROWSER)).text.match(/\/demo\/explain\/[^"]+/g));
  expect(links.size).toBe(scenarios.length);
  for (const link of links) {
    const { steps, causes, code, status, spring, excerpts, logLine, responses } = (
      await app.get(link)
    ).body;
    expect([steps.at(-1).outcome, causes.length > 0], link).toEqual(['answered', true]);
    expect([logLine.code, responses.at(-1).status, Boolean(spring)], link).toEqual([
      code,
      status,
      true,
    ]);
    expect(excerpts.length, link).toBeGreaterThan(0);
    expect(JSON.stringify([causes, steps, logLine]), link).not.toMatch(
      /127\.0|NoSuchTable|\/public|billing\.internal|\.[jt]s\b/,
    );
    const page = await app.get(link, BROWSER);
    expect(page.status).toBe(200);
    expect(page.text).toContain(`&quot;${code}&quot;`);
    expect(page.text).toContain('class="hljs-');
  }
});

test('each explanation names the layer and the class that threw, and its advice fits its headers', async () => {
  const links = new Set((await app.get('/demo', BROWSER)).text.match(/\/demo\/explain\/[^"]+/g));
  for (const link of links) {
    const { causes, excerpts, logLine, responses } = (await app.get(link)).body;
    const [{ type, layer, at }] = causes;
    // Every service and DAO is watched, so an error that left none came from a controller.
    if (!at) expect(layer, link).toBe('controller');
    expect(logLine.layer, link).toBe(layer);

    const thrown = excerpts.find(({ title }) => title === 'The line that threw');
    const line = thrown?.lines.find(({ isMarked }) => isMarked).text ?? '';
    expect(type, link).toBe(/new ([A-Z]\w+)\(/.exec(line)?.[1] ?? type);

    const { text: codePage } = await app.get(`/errors/${logLine.code}`);
    for (const { headers, body } of responses) {
      if (/Retry-After/.test(headers))
        expect(body + codePage, link).not.toMatch(/(unlikely to|not) help/);
    }
  }
});

test('the division blames a zero that its address sends, and divides by any other number', async () => {
  const { path } = await explanationOf('bugs/division');
  expect(path).toBe('/demo/bugs/division?people=0');
  expect((await app.get(path)).body).toMatchObject({
    status: 400,
    errors: [{ field: 'people', code: 'out_of_range' }],
  });
  expect(await app.get('/demo/bugs/division?people=4')).toMatchObject({
    status: 200,
    text: '2500',
  });
  expect((await app.get('/demo/bugs/division?people=1.5')).body).toMatchObject({
    status: 400,
    errors: [{ field: 'people', code: 'invalid' }],
  });
});

test.each(['', '?people='])('the division asks for the number that "%s" lacks', async (query) => {
  expect((await app.get(`/demo/bugs/division${query}`)).body).toMatchObject({
    status: 400,
    code: 'VALIDATION_FAILED',
    message: 'People is required.',
    errors: [{ field: 'people', code: 'required' }],
  });
});

test('the lesson on attributes says which answers have them', async () => {
  const path = '/demo/responses/attributes';
  const lesson = (await app.get('/demo/explain/responses/attributes', BROWSER)).text;
  expect(lesson).toMatch(/apiVersion to the JSON and the problem details.*page does not show it/);
  expect((await app.get(path)).body.apiVersion).toBe('1.0');
  expect((await app.get(path, PROBLEM)).body.apiVersion).toBe('1.0');
  expect((await app.get(path, BROWSER)).text).not.toContain('apiVersion');
});

test('the lesson on a shared model says where its value shows', async () => {
  const path = '/demo/advices/model';
  const lesson = (await app.get('/demo/explain/advices/model', BROWSER)).text;
  expect(lesson).toContain('billing@example.com in the footer');
  expect((await app.get(path, BROWSER)).text).toMatch(/<footer.*billing@example.com.*<\/footer>/s);
});

test('a type and a title change nothing but problem details', async () => {
  const page = await app.get('/demo/answers/type', BROWSER);
  expect(page.view).toBe((await app.get('/demo/controller/custom', BROWSER)).view);
  expect(page.text + (await app.get('/demo/answers/type')).text).not.toMatch(/seat.taken/i);
});

test.each([
  ['answers/type', /"type": "https:.*seat-taken",\s+"title": "Seat taken"/],
  ['answers/members', /<dt>balance<\/dt><dd><bdi>30<.*"status": 422.*"balance": 30,\s+"topUp"/s],
  ['answers/redirect', /^303 +Location: \/demo,Set-Cookie.*422 application\/json/s],
  ['answers/fallback', /^200 .*"isStale": true/s],
  ['answers/envelope', /^200 .*"ok": false/s],
  ['answers/text', /^422 text\/plain +BUSINESS_RULE_VIOLATED: The/],
  ['answers/empty', /^422\s+422\s+$/],
  ['answers/own', /Cache-Control: max-age=60.*out of order/s],
  ['formats/xml', /<detail>The name &lt;b&gt;Tom &amp; Co/],
  [
    'formats/languages',
    /Language: en.*Give an email.*Language: de.*„email“ fehlt.*Language: zh.*缺少/s,
  ],
  ['formats/seat', /Seat 12C is taken/],
  ['formats/patch', /Accept-Patch: application\/merge-patch.*Accept-Encoding: gzip/s],
  ['formats/posts-only', /Allow: OPTIONS, POST/],
  ['formats/instance', /"instance": "[^"]*a%7Cb"/],
  ['upstream/429', /Retry-After: 17/],
])('%s shows %s', async (name, expected) => {
  const { responses } = await explanationOf(name);
  expect(
    responses
      .map(({ status, type, headers, body }) => `${status} ${type} ${headers} ${body}`)
      .join('\n'),
  ).toMatch(expected);
});

test("the log line that is shown is the log's own", async () => {
  const { logLine } = await explanationOf('service/custom');
  const real = await app.lineFor(logLine.requestId);
  expect({ ...real, pid: undefined, hostname: undefined, time: 0 }).toEqual({
    ...logLine,
    time: 0,
  });
});

test('the built program shows the TypeScript that threw and won', async () => {
  const env = await scratchDatabase();
  const built = await launch(env).ready();
  for (const client of [app, built]) {
    const [thrown, won] = (await client.get('/demo/explain/handlers/closest')).body.excerpts;
    expect(thrown.lines.filter(({ isMarked }) => isMarked)).toMatchObject([
      { text: expect.stringContaining('throw new CardExpired(') },
    ]);
    expect([won.file, won.lines.length]).toEqual(['src/gallery/exhibits/handlers.ts', 3]);
    expect(won.lines[0].text).toBe('.on(CardExpired, function expiredCard() {');
  }
});

test("the API's own negotiation has not changed", async () => {
  const { headers } = await app.get('/api/posts/6', {
    accept: 'application/problem+xml',
    'accept-language': 'de',
  });
  expect(headers).toMatchObject({
    'content-type': 'application/json; charset=utf-8',
    vary: 'Accept, X-Requested-With',
  });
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
  expect(text).toMatch(/Why this answer.*advice global.*culprit">[^<]*\.on\(DataAccessError/s);
});
