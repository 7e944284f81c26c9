// The routes, input and options that release bf12ad9 added. Never edit it.
import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { appEditedWith } from '../../support/edited-app.js';

const use = '// Middleware that the routes need goes here';
const app = await startApp(
  {},
  await appEditedWith({
    'const listed': "import { identifyCaller as callerIs } from './http/writes/caller.js';",
    [use]: "app.use(callerIs((req) => req.get('X-User')));",
  }),
);
const post = (title) => ({ title, description: 'D', content: 'C' });

test("a status's default code has a page in the catalogue", async () => {
  expect((await app.get('/errors/NOT_FOUND')).text).toContain('Status 404');
});

test.each([
  ['59.9700', 59.97],
  [1.1 * 3, 3.3],
])('the amount %j is %d', async (amount, stored) => {
  const invoice = { name: 'N', number: String(amount), amount };
  expect((await app.post('/api/invoices', invoice)).body.amount).toBe(stored);
});

test('each caller has keys of their own', async () => {
  const create = (user) =>
    app.post('/api/posts', post(user), { 'x-user': user, 'idempotency-key': 'one' });
  expect([(await create('ann')).status, (await create('bob')).status]).toEqual([201, 201]);
});

test('a transaction goes on after a nested one has failed', async () => {
  const insert = (title) => app.db.query((prisma) => prisma.post.create({ data: post(title) }));
  await app.db.transaction(async () => {
    await insert('Outer');
    await expect(app.db.transaction(() => insert('Outer'), { nested: true })).rejects.toThrow();
    await insert('After');
  });
  const where = { title: { in: ['Outer', 'After'] } };
  expect(await app.db.query((prisma) => prisma.post.count({ where }))).toBe(2);
});
