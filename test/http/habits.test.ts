// The everyday habits of Express and Prisma users, written into the real app.
import { PrismaPg } from '@prisma/adapter-pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { defaultReporter } from '../../src/advice/index.js';
import { PrismaClient } from '../../src/db/generated/client.js';
import { startApp } from '../support/app.js';
import { AFTER_ROUTES, appEditedWith } from '../support/edited-app.js';
import { BROWSER, PROBLEM } from '../support/http.js';
import { answerTo } from '../support/kernel.js';

const create = await appEditedWith({
  'const listed': `import { readFile } from 'node:fs/promises';
    import { askAgain, backToForm } from './http/forms.js';`,
  '// Middleware that the routes need': `
    app.use('/docs', (req, _res, next) => next(req.query.user ? undefined : new kernel.Forbidden()));`,
  [AFTER_ROUTES]: `
    const fail = (members) => { throw Object.assign(new Error('Private words'), members); };
    const refuse = () => { throw new kernel.Forbidden('Not yours.'); };
    const where = { key: 'none' };
    app.get('/habit/status/:status', (req) => fail({ status: Number(req.params.status) }));
    app.get('/habit/theirs', () => fail({ status: 401, response: { status: 401, headers: {} } }));
    app.get('/habit/query', () => db.query(refuse));
    app.get('/habit/nested', () => db.query((prisma) => prisma.$transaction(async (inner) => {
      await inner.idempotencyKey.create({ data: { key: 'half', fingerprint: '', outcome: '' } });
      refuse();
    })));
    app.get('/habit/caught', () => db.query(({ idempotencyKey }) =>
      idempotencyKey.delete({ where }).catch((cause) => { throw new kernel.StatusError(410, 'Gone.', { cause }); })));
    app.get('/habit/file', () => db.query(() => readFile('/no/such/file')));
    app.get('/habit/set', (_req, res) => fail({ unused: res.status(404) }));
    app.get('/habit/late', (_req, res) => fail({ status: 401, unused: res.end() }));
    app.get('/habit/view', (_req, res) => res.status(404).render('no-such-view'));
    app.get('/habit/wrong-type', () => db.query(({ idempotencyKey }) =>
      idempotencyKey.create({ data: { key: 7, fingerprint: 'hunter2', outcome: '\\n}\\n hunter2' } })));
    const save = shared.writes.form((req) => fail(JSON.parse(req.query.thrown)));
    errors.mount(app, [kernel.controller({ name: 'saving' })
      .post('/habit/button', save, askAgain('x', 'Pay'))
      .post('/habit/form', save, backToForm('partials/form-summary'))]);
    app.get('/habit/or-throw', () => db.query(({ idempotencyKey }) => idempotencyKey.findUniqueOrThrow({ where })));`,
});
const app = await startApp({}, create);

test.each([
  ['query', 403, 'Not yours.'],
  ['nested', 403, 'Not yours.'],
  ['caught', 410, 'Gone.'],
  ['status/401', 401, 'Unauthorized.'],
  ['file', 500, 'Something went wrong on our side.'],
  ['theirs', 500, 'Something went wrong on our side.'],
])('the error of /habit/%s gets %i', async (path, status, message) => {
  expect((await app.get(`/habit/${path}`)).body).toMatchObject({ status, message });
  expect(await app.db.query(({ idempotencyKey }) => idempotencyKey.count())).toBe(0);
});

test('a page links a code to the catalogue only if it is there', async () => {
  expect((await app.get('/habit/status/401', BROWSER)).text).toContain('"/errors/UNAUTHORIZED"');
  const { status, text } = await app.get('/habit/status/410', BROWSER);
  expect([status, text.includes('<dd>GONE</dd>')]).toEqual([410, true]);
});

test.each([
  [{ status: 403 }, 403, 'error', 'This was not saved'],
  [{ statusCode: 403 }, 403, 'error', 'This was not saved'],
  [{ status: 401, response: { status: 401 } }, 500, 'unsure', 'We cannot tell'],
  [{ cause: { status: 404 } }, 500, 'unsure', 'We cannot tell'],
])('a form whose action throws %j goes by its %i', async (thrown, status, view, words) => {
  const submit = (path) => app.submit(`${path}?thrown=${JSON.stringify(thrown)}`, { a: 'b' });
  expect(await submit('/habit/button')).toMatchObject({ status, view });
  expect(await submit('/habit/form')).toMatchObject({
    status,
    text: expect.stringContaining(words),
  });
});

test.each([
  ['status/401', 40, /^Error: Private words\n +at /],
  ['set', 40, /^Error: Private words\n +at /],
  ['view', 50, /^Error: Failed to lookup view "no-such-view".*\n +at /],
])('the 4xx of /habit/%s is logged at level %i, with its stack', async (path, level, stack) => {
  const response = await app.get(`/habit/${path}`);
  expect(await app.lineOf(response)).toMatchObject({
    level,
    err: { stack: expect.stringMatching(stack) },
  });
  expect([response.status < 500, /Private|no-such/.test(response.text)]).toEqual([true, false]);
});

test('such an error is logged even after its response has ended', async () => {
  const requestId = (await app.get('/habit/late')).headers['x-request-id'];
  await expect
    .poll(() => app.logs.filter((line) => line.requestId === requestId && line.err))
    .toMatchObject([{ level: 40, err: { message: 'Private words' } }]);
});

test('an error that was meant is logged by name only', async () => {
  const line = await app.lineOf(await app.get('/habit/query'));
  expect([line.causes[0].type, line.err]).toEqual(['Forbidden', undefined]);
});

test('a value of the wrong type is logged by its argument, without the values of the query', async () => {
  const line = await app.lineOf(await app.get('/habit/wrong-type'));
  expect(line.err.cause.message).toMatch(/idempotencyKey\.create.*Argument `key`.*String/s);
  expect(JSON.stringify(line)).not.toContain('hunter2');
});

test("so it is by the kernel's default log, for a client in Prisma's default format", async () => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  onTestFinished(() => print.mockRestore());
  // The query is refused before it needs a connection.
  const prisma = new PrismaClient({ adapter: new PrismaPg({}) });
  const data = { key: 7, fingerprint: ['hunter', 2].join(''), outcome: '' };
  const thrown = await prisma.idempotencyKey.create({ data }).catch((error) => error);
  expect(thrown.message).toMatch(/invocation in.*hunter2/s);
  await answerTo(thrown, { reporters: [defaultReporter] });
  expect(print.mock.calls.join()).toContain('Argument `key`');
  expect(print.mock.calls.join()).not.toContain('hunter2');
});

test("the problem type of every status's default code is a page", async () => {
  for (let status = 400; status < 600; status += 1) {
    const { type, code } = (await app.get(`/habit/status/${status}`, PROBLEM)).body;
    const page = await app.get(type, BROWSER);
    expect([page.status, page.text.includes(`>${code}</h1>`)], type).toEqual([200, true]);
    expect(page.text).toMatch(new RegExp(`Status (${status}|${String(status)[0]}xx)<`));
  }
});

test('a read that finds nothing is not called a write', async () => {
  expect((await app.lineOf(await app.get('/habit/or-throw'))).err).toMatchObject({
    type: 'RecordMissing',
    message: 'No row met the conditions of the query.',
  });
});

test('middleware at the first mark runs before the controllers', async () => {
  const responses = [await app.get('/docs'), await app.get('/docs?user=me')];
  expect(responses.map(({ status }) => status)).toEqual([403, 200]);
});

test.each([
  ['RENAME outcome TO other', '"IdempotencyKey" RENAME other TO outcome', /column \S*outcome/],
  ['RENAME TO other', 'other RENAME TO "IdempotencyKey"', /relation \S*IdempotencyKey/],
])(
  'a forgotten migration (%s) is named in the log and in development',
  async (change, undo, name) => {
    const dev = await app.variant({
      ERROR_INCLUDE_MESSAGE: 'always',
      ERROR_INCLUDE_TRACE: 'always',
    });
    await app.sql(`ALTER TABLE "IdempotencyKey" ${change}`);
    const [plain, page] = await Promise.all(
      [app, dev].map((client) => client.get('/habit/or-throw', BROWSER)),
    ).finally(() => app.sql(`ALTER TABLE ${undo}`));
    for (const text of [(await app.lineOf(plain)).err.message, /"lead">[^<]*/.exec(page.text)[0]]) {
      expect(text).toMatch(name);
      expect(text).toContain('npm run db:migration');
    }
    expect([plain.status, name.test(plain.text)]).toEqual([500, false]);
  },
);
