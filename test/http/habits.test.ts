// The everyday habits of Express and Prisma users, written into the real app.
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { AFTER_ROUTES, appEditedWith } from '../support/edited-app.js';
import { BROWSER } from '../support/http.js';

const create = await appEditedWith({
  'const listed': `import { readFile } from 'node:fs/promises';
    import { askAgain } from './http/forms.js';`,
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
    const saving = kernel.controller({ name: 'saving' });
    errors.mount(app, [saving.post('/habit/form', shared.writes.form(() => fail({ status: 403 })), askAgain('x', 'Pay'))]);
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

test('a form that is refused with a plain status is not in doubt', async () => {
  expect(await app.submit('/habit/form', { a: 'b' })).toMatchObject({ status: 403, view: 'error' });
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
