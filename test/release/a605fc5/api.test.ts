// The helpers and behaviour that release a605fc5 added. Never edit it.
import { expect, test } from 'vitest';
import { z } from 'zod';
import { RecordMissing } from '../../../src/errors/dao.errors.js';
import { text } from '../../../src/http/binding/fields.js';
import { patchOf } from '../../../src/http/binding/patch.js';
import { startApp } from '../../support/app.js';

const app = await startApp();
const post = (title) => ({ title, description: 'D', content: 'C' });
const insert = (title) => app.db.query((prisma) => prisma.post.create({ data: post(title) }));
const count = (title) => app.db.query((prisma) => prisma.post.count({ where: { title } }));

test('patchOf applies no default, and keeps a null', () => {
  const whole = z.object({ a: text('A', 9, 'x').default('x'), b: text('B', 9, 'x').nullable() });
  expect(patchOf(whole).parse({ b: null })).toEqual({ b: null });
});

test('a new post that was deleted is stored again when its form is sent again', async () => {
  const form = { ...post('Again'), _key: 'the-key-of-a-new-post' };
  const first = (await app.submit('/posts', form)).headers.location;
  expect((await app.submit('/posts', form)).headers.location).toBe(first);
  await app.delete(`/api${first}`);
  expect((await app.submit('/posts', form)).status).toBe(303);
  expect(await count('Again')).toBe(1);
});

test('a transaction goes on after a miss, and waits for a query that has begun', async () => {
  await app.db.transaction(async () => {
    const miss = app.db.query((prisma) => prisma.post.delete({ where: { id: 999 } }));
    await expect(miss).rejects.toThrow(RecordMissing);
    void insert('Not awaited');
  });
  expect(await count('Not awaited')).toBe(1);
});

test('nested transactions take turns, and each fails by itself', async () => {
  const nested = (title, fails) =>
    app.db.transaction(() => insert(title).then(() => fails && Promise.reject(new Error())), {
      nested: true,
    });
  await app.db.transaction(() => Promise.allSettled([nested('Undone', true), nested('Kept')]));
  expect([await count('Undone'), await count('Kept')]).toEqual([0, 1]);
});
