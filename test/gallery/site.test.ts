import { expect, test } from 'vitest';
import { catalogue } from '../../src/app.js';
import { startApp } from '../support/app.js';
import { BROWSER, PROBLEM } from '../support/http.js';
import { aPost } from '../support/samples.js';
import { launch, MAIN } from '../support/process.js';
import { scratchDatabase } from '../support/database.js';
import { testAnyRequestTo } from '../support/any-request.js';
import { ATTACK, expectEscaped } from '../support/escaping.js';

const app = await startApp();
const lineFor = async (path) => app.lineOf(await app.get(path));

test('the home page links the nine failures, a 404 and the gallery', async () => {
  const { text } = await app.get('/');
  expect(
    new Set(text.match(/\/demo\/(dao|service|controller)\/(database|custom|unknown)/g)).size,
  ).toBe(9);
  for (const path of ['/no-such-page', '/demo']) expect(text).toContain(`href="${path}"`);
});

test("the home page's link to the gallery opens", async () => {
  expect((await app.get('/demo', BROWSER)).status).toBe(200);
});

test("a problem's type is a real page, which links its scenario", async () => {
  const { type } = (await app.get('/demo/upstream/timeout', PROBLEM)).body;
  expect((await app.get(type)).text).toContain('/demo/explain/upstream/timeout');
});

test("each example in the catalogue answers with its code's own status", async () => {
  const linksIn = async (path) => (await app.get(path)).text.match(/\/demo\/explain\/[^"]+/g) ?? [];
  const checked = [];
  for (const { code, status } of catalogue.entries) {
    for (const link of await linksIn(`/errors/${code}`)) {
      const { logLine, responses } = (await app.get(link)).body;
      expect([logLine.code, responses.at(-1).status], link).toEqual([code, status]);
      checked.push(link);
    }
  }
  const listed = await linksIn('/errors');
  expect(listed).toContain('/demo/explain/database/unreachable');
  expect(checked).toEqual(expect.arrayContaining(listed));
});

test('a 5xx is one line at error, with the real error, its stack and its causes', async () => {
  const { level, err } = await lineFor('/demo/service/database');
  expect(level).toBe(50);
  expect(err).toMatchObject({
    type: 'ServiceFailure',
    stack: expect.stringContaining('demo.service'),
  });
  expect(err.cause.cause.message).toContain('relation "NoSuchTable" does not exist');
});

test("a handler's own failure is logged beside the original", async () => {
  expect(await lineFor('/demo/handlers/throws')).toMatchObject({
    level: 50,
    err: { type: 'AddressRefused' },
    mishaps: [{ source: 'checkout.buggyHandler', err: { type: 'TypeError' } }],
  });
});

test("an upstream's body is logged", async () => {
  expect((await lineFor('/demo/upstream/503')).err.upstream).toEqual({
    status: 503,
    body: expect.stringContaining('billing.internal'),
  });
});

test("the gallery's rollback leaves nothing, and uses up no id", async () => {
  const newId = async () => (await app.post('/api/posts', aPost())).body.id;
  const id = await newId();
  expect((await app.get('/demo/transactions/rollback')).body.message).toContain(
    'Rows inside the transaction: 1. Rows afterwards: 0.',
  );
  expect(await newId()).toBe(id + 1);
});

test("a client's Host stays text in the curl line", async () => {
  expectEscaped(await app.get('/demo/explain/bugs/null', { ...BROWSER, host: ATTACK }));
});

test('it needs no token, even for a POST', async () => {
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  expect([
    (await guarded.get('/demo')).status,
    (await guarded.post('/demo/formats/posts-only')).status,
  ]).toEqual([200, 204]);
});

test('--dev shows real messages', async () => {
  const env = await scratchDatabase();
  const client = await launch(env, { command: [process.execPath, MAIN, '--dev'] }).ready();
  expect((await client.get('/demo/dao/unknown')).body.message).toBe(
    'The cursor ran past the last row.',
  );
});

test.each(['referenced', 'missing'])('the foreign key behind %s is named nowhere', async (name) => {
  expect((await app.get(`/demo/explain/foreign-keys/${name}`)).text).not.toContain('_fkey');
});

await testAnyRequestTo(await app.variant({ RATE_LIMIT_PER_MINUTE: '0' }), [
  ...['/demo', '/demo/explain/:any', '/demo/input/american'].map((path) => ['GET', path]),
  ['POST', '/demo/input/upload'],
]);
