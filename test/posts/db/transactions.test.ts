import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { DataAccessError, DuplicateKey } from '../../../src/errors/dao.errors.js';
import { PostDao } from '../../../src/posts/post.dao.js';
import { startApp } from '../../support/app.js';
import { aPost } from '../../support/samples.js';

const app = await startApp();
const { db } = app;
const dao = new PostDao(db);
const isStored = async ({ title }) =>
  (await db.query(({ post }) => post.count({ where: { title } }))) > 0;

test('several DAO calls are committed together, and see each other', async () => {
  const posts = [aPost(), aPost()];
  const read = await db.transaction(async () => {
    const { id } = await dao.insert(posts[0]);
    await db.transaction(() => dao.insert(posts[1]));
    return dao.findById(BigInt(id));
  });
  expect([read.title, ...(await Promise.all(posts.map(isStored)))]).toEqual([
    posts[0].title,
    true,
    true,
  ]);
});

test('a nested transaction that fails undoes only its own work', async () => {
  const [before, inside, after] = [aPost(), aPost(), aPost()];
  await db.transaction(async () => {
    await dao.insert(before);
    const work = () => dao.insert(inside).then(() => dao.insert(before));
    await expect(db.transaction(work, { nested: true })).rejects.toBeInstanceOf(DuplicateKey);
    await dao.insert(after);
  });
  expect(await Promise.all([before, inside, after].map(isStored))).toEqual([true, false, true]);
});

test('work that outlives a failed nested transaction fails, and does not spoil the outer one', async () => {
  const [late, kept] = [aPost(), aPost()];
  await db.transaction(async () => {
    let straggler;
    const work = async () => {
      straggler = db.transaction(() => sleep(50).then(() => dao.insert(late)));
      throw new RangeError();
    };
    await expect(db.transaction(work, { nested: true })).rejects.toBeInstanceOf(RangeError);
    await expect(straggler).rejects.toBeInstanceOf(DataAccessError);
    await dao.insert(kept);
  });
  expect(await Promise.all([late, kept].map(isStored))).toEqual([false, true]);
});

test.each([new RangeError('Mine'), 'a string', undefined])(
  'throwing %s rolls back, and goes on unchanged',
  async (thrown) => {
    const post = aPost();
    const work = () => dao.insert(post).then(() => Promise.reject(thrown));
    await expect(db.transaction(work)).rejects.toBe(thrown);
    expect(await isStored(post)).toBe(false);
  },
);

test.each([
  ['a failed query', (post) => dao.insert(post)],
  ['an inner transaction', () => db.transaction(() => Promise.reject(new Error()))],
])('catching the error of %s does not make it look committed', async (_, fail) => {
  const post = aPost();
  const work = () => dao.insert(post).then(() => fail(post).catch(() => 'carried on'));
  await expect(db.transaction(work)).rejects.toThrow(DataAccessError);
  expect(await isStored(post)).toBe(false);
});

test('a call that is still to come when the transaction fails is not made outside it', async () => {
  const post = aPost();
  let straggler;
  const work = () => {
    straggler = sleep(50).then(() => dao.insert(post));
    throw new Error('First');
  };
  await expect(db.transaction(work)).rejects.toThrow('First');
  await expect(straggler).rejects.toThrow(DataAccessError);
  expect(await isStored(post)).toBe(false);
});

test('a failure inside, or at the commit, is translated', async () => {
  const post = aPost();
  const twice = (second) => db.transaction(() => dao.insert(post).then(() => dao.insert(second)));
  await expect(twice(post)).rejects.toThrow(DuplicateKey);

  await app.sql(`CREATE TABLE late (n int UNIQUE DEFERRABLE INITIALLY DEFERRED)`);
  onTestFinished(() => app.sql('DROP TABLE late'));
  const work = () => dao.insert(post).then(() => app.sql('INSERT INTO late VALUES (1), (1)'));
  await expect(db.transaction(work)).rejects.toThrow(DuplicateKey);
  expect(await isStored(post)).toBe(false);
});

test('other requests neither see an open transaction nor fall with it', async () => {
  const [mine, theirs] = [aPost(), aPost()];
  let onWritten;
  const written = new Promise((resolve) => (onWritten = resolve));
  const failing = db.transaction(async () => {
    onWritten(await dao.insert(mine));
    await sleep(300);
    throw new Error('Halfway');
  });
  const { id } = await written;
  const others = Promise.all([app.get(`/api/posts/${id}`), app.post('/api/posts', theirs)]);
  await expect(failing).rejects.toThrow('Halfway');
  expect((await others).map(({ status }) => status)).toEqual([404, 201]);
  expect([await isStored(mine), await isStored(theirs)]).toEqual([false, true]);
});
