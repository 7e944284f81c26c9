// What a transaction adds to its calls: statements, memory, and the need for an async context.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';
import pLimit from 'p-limit';
import { beforeEach, describe, expect, inject, test } from 'vitest';
import { RecordMissing } from '../../src/errors/dao.errors.js';
import { openNotes } from './notes.js';

const { db, statements, reset, stored } = await openNotes();
beforeEach(reset);

const NESTED = { nested: true };
const where = { id: 1 };
const update = (data) => (prisma) => prisma.note.update({ where, data });
const ids = async () => (await stored()).map(({ id }) => id);

test.each([
  [0, 'a list', update({ labels: { set: ['a'] } })],
  [0, 'text', update({ name: { set: 'x' } })],
  [0, 'JSON', update({ data: { create: { id: 2 } } })],
  [0, 'a relation that is undefined', update({ name: 'x', lines: undefined })],
  [0, 'a foreign key', ({ line }) => line.create({ data: { id: 2, noteId: 1 } })],
  [0, 'many rows', ({ note }) => note.createMany({ data: [{ id: 4, name: 'd' }] })],
  [1, 'a relation', update({ lines: { create: { id: 2 } } })],
  [1, 'a parent', ({ line }) => line.create({ data: { id: 2, note: { connect: where } } })],
  [1, 'an inherited relation', update(Object.create({ lines: { deleteMany: {} } }))],
  [1, 'a relation in toJSON', update({ toJSON: () => ({ lines: { deleteMany: {} } }) })],
  [
    1,
    'a relation in an upsert',
    ({ note }) =>
      note.upsert({ where, create: { id: 1, name: 'a' }, update: { lines: { deleteMany: {} } } }),
  ],
])('%i savepoints are set for a write of %s', async (count, _, write) => {
  await db.transaction(() => db.query(write));
  expect(statements.filter((sql) => sql.startsWith('SAVEPOINT'))).toHaveLength(count);
  expect(statements.at(-1)).toBe('COMMIT');
});

v8.setFlagsFromString('--expose-gc');
const collectGarbage = vm.runInNewContext('gc');

test.each([
  ['a query', (read) => read()],
  ['a nested transaction', (read) => db.transaction(read, NESTED)],
])('an open transaction does not keep the result of %s', async (_, around) => {
  const readPage = async () =>
    new WeakRef(await around(() => db.query(({ note }) => note.findMany())));
  await db.transaction(async () => {
    const pages = [];
    while (pages.length < 20) pages.push(await readPage());
    await endOfTurn();
    collectGarbage();
    // The last few may still be in use as the context of what followed.
    expect(pages.slice(0, 15).filter((page) => page.deref())).toHaveLength(0);
  });
});

// The embedded database has one transaction at a time.
describe.runIf(inject('postgresUrl'))('two transactions that share a queue', () => {
  /**
   * Runs `work` in a transaction, with a queue in which another transaction's task adds note 4 and ends only
   * once `work` waits behind it. This version of p-limit then runs the next task in that one's async context.
   */
  async function behindAnother(work) {
    const queue = pLimit(1);
    const first = db.transaction(() =>
      db.query((prisma) =>
        queue(async () => {
          await add(4)(prisma);
          while (queue.pendingCount === 0) await endOfTurn();
        }),
      ),
    );
    while (queue.activeCount === 0) await endOfTurn();
    const queued = (call) => db.query((prisma) => queue(() => first.then(() => call(prisma))));
    await Promise.all([first, db.transaction(() => work(queued))]);
  }
  const add = (id) => (prisma) => prisma.note.create({ data: { id, name: 'new' } });

  test('both commit', async () => {
    await behindAnother((queued) => Promise.all([queued(add(5)), queued(add(6))]));
    expect(await ids()).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('a nested one that fails undoes its own write, and no other', async () => {
    await behindAnother(async (queued) => {
      const failing = () => queued(add(5)).then(() => Promise.reject(new RangeError()));
      await expect(db.transaction(failing, NESTED)).rejects.toThrow(RangeError);
    });
    expect(await ids()).toEqual([1, 2, 3, 4]);
  });

  test('a queued write of a nested one that has failed is not made in the outer one', async () => {
    await behindAnother(async (queued) => {
      let write;
      const failing = () =>
        Promise.all([(write = queued(add(5))), Promise.reject(new RangeError())]);
      await expect(db.transaction(failing, NESTED)).rejects.toThrow(RangeError);
      await expect(write).rejects.toThrow('rolled back');
    });
    expect(await ids()).toEqual([1, 2, 3, 4]);
  });

  test('a queued write of the outer one is not lost in silence beside a nested one', async () => {
    const work = async (queued) => {
      const write = queued(add(5));
      const failing = () => write.then(() => Promise.reject(new RangeError()));
      await db.transaction(failing, NESTED).catch(String);
    };
    await expect(behindAnother(work)).rejects.toThrow('rolled back');
    expect(await ids()).toEqual([1, 2, 3, 4]);
  });

  const missing = { where: { id: 9 }, data: { id: 8 } };
  test.each([
    ['a call', update({ name: 'half', lines: { update: missing } })],
    [
      "Prisma's own list",
      (prisma) =>
        prisma.$transaction([update({ name: 'half' })(prisma), prisma.line.update(missing)]),
    ],
  ])('half of %s is undone', async (_, write) => {
    await behindAnother((queued) => expect(queued(write)).rejects.toThrow(RecordMissing));
    expect((await stored()).map(({ name }) => name)).toEqual(['a', 'b', 'c', 'new']);
  });
});
