import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { DataAccessError, DuplicateKey, RecordMissing } from '../../src/errors/dao.errors.js';
import { SEED } from '../support/seed.js';
import { openBaskets } from './baskets.js';

const { db, hasty, sql, reset, stored } = await openBaskets();
beforeEach(reset);

const NESTED = { nested: true };
const UNTOUCHED = { baskets: ['old'], items: [] };
const ignore = () => undefined;
const item = (id) => ({ data: { id, basketId: 1 } });
const addItem = (id, to = db) => to.query((prisma) => prisma.item.create(item(id)));
const miss = () => db.query(({ basket }) => basket.findUniqueOrThrow({ where: { id: 99 } }));
const rename = (items, to = db) =>
  to.query(({ basket }) => basket.update({ where: { id: 1 }, data: { name: 'new', items } }));
const MISSING_ITEM = { update: { where: { id: 99 }, data: { id: 98 } } };

test('no statement of a call is run after the rollback', async () => {
  for (const delay of [0, 1, 2, 3, 5]) {
    let write;
    const work = () => {
      write = rename({ deleteMany: {}, create: { id: 1 } });
      return Promise.all([write, delay ? sleep(delay).then(() => Promise.reject(7)) : miss()]);
    };
    await expect(db.transaction(work)).rejects.toBeDefined();
    await write.catch(ignore);
    expect(await stored()).toEqual(UNTOUCHED);
  }
});

test('a call that passes the time limit stores nothing, and is a 503 that says why', async () => {
  await sql(
    `CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.7); RETURN NEW; END'`,
  );
  await sql('CREATE TRIGGER slow BEFORE UPDATE ON "Basket" FOR EACH ROW EXECUTE FUNCTION slow()');
  onTestFinished(() => sql('DROP FUNCTION slow CASCADE'));
  // The embedded database blocks the timer too, until the work next pauses.
  const work = () => rename({ create: { id: 1 } }, hasty).then(() => sleep(10));
  const error = await hasty.transaction(work).catch((thrown) => thrown);
  expect([error.declared.status, error.message]).toEqual([503, 'The transaction ran out of time.']);
  expect(await stored(hasty)).toEqual(UNTOUCHED);
});

test('a query that comes after the rollback says that the transaction had ended', async () => {
  let late;
  const work = async () => {
    late = sleep(50).then(() => addItem(1));
    throw new RangeError();
  };
  await expect(db.transaction(work)).rejects.toThrow(RangeError);
  await expect(late).rejects.toThrow('The transaction had already ended.');
});

test('no write that comes after the rollback is reported as made', async () => {
  let late;
  const work = async () => {
    late = sleep(50).then(() => Promise.allSettled([addItem(1), addItem(2)]));
    throw new RangeError();
  };
  await db.transaction(work).catch(ignore);
  expect((await late).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
});

test.each([
  ["an extension's $parent", () => db.query((p) => p.$parent.item.create(item(1)))],
  ["the outer one's client", (outer) => outer.item.create(item(1))],
])('a nested transaction undoes a write that it made through %s', async (_, write) => {
  await db.transaction(async () => {
    await db.query(async (outer) => {
      const work = () => write(outer).then(() => Promise.reject(new RangeError()));
      await expect(db.transaction(work, NESTED)).rejects.toThrow(RangeError);
    });
    await addItem(2);
  });
  expect((await stored()).items).toEqual([2]);
});

test('noRollbackFor keeps the work, unless the database has refused a statement', async () => {
  const options = { nested: true, noRollbackFor: () => true };
  await db.transaction(async () => {
    await expect(db.transaction(() => addItem(1).then(miss), options)).rejects.toThrow(
      RecordMissing,
    );
    const twice = () => addItem(2).then(() => addItem(2));
    await expect(db.transaction(twice, options)).rejects.toThrow(DuplicateKey);
  });
  expect((await stored()).items).toEqual([1]);
});

test('a caught miss leaves no half of its call, and the transaction goes on', async () => {
  await db.transaction(async () => {
    await expect(rename(MISSING_ITEM)).rejects.toThrow(RecordMissing);
    await expect(miss()).rejects.toThrow(RecordMissing);
    await addItem(1);
  });
  expect(await stored()).toEqual({ baskets: ['old'], items: [1] });
});

test('a write beside a caught miss is made, and not only reported', async () => {
  const remove = () => db.query((prisma) => prisma.item.delete({ where: { id: 99 } }));
  const [, added] = await db.transaction(() => Promise.all([remove().catch(ignore), addItem(1)]));
  expect([added, (await stored()).items]).toEqual([item(1).data, [1]]);
});

const fail = () => Promise.reject(new Error());

test('nested transactions take turns', async () => {
  const works = [() => addItem(1), () => addItem(2).then(fail), () => addItem(3)];
  const outcomes = await db.transaction(() =>
    Promise.allSettled(works.map((work) => db.transaction(work, NESTED))),
  );
  expect(outcomes.map(({ status }) => status === 'fulfilled')).toEqual([true, false, true]);
  expect((await stored()).items).toEqual([1, 3]);
});

/** The outer transaction does this in the middle of a nested one, which waits for it and then may fail. */
function besideNested(outerWork, end) {
  return db.transaction(async () => {
    let begin;
    const beside = new Promise((resolve) => (begin = resolve)).then(outerWork);
    const work = () =>
      addItem(2)
        .then(begin)
        .then(() => beside)
        .then(end);
    await db.transaction(work, NESTED).catch(ignore);
  });
}

test('a nested transaction may wait for work of the outer one', async () => {
  await besideNested(() => addItem(1), ignore);
  expect((await stored()).items).toEqual([1, 2]);
});

test('if it then fails, and undoes a write of the outer one, that fails too and says why', async () => {
  await besideNested(() => db.query((prisma) => prisma.item.count()), fail);
  const error = await besideNested(() => addItem(1), fail).catch((thrown) => thrown);
  expect(error.cause.message).toContain('undid a write that was made beside it');
  expect(await stored()).toEqual(UNTOUCHED);
});

test('a nested transaction that waits for the next one runs out of time', async () => {
  const work = () => {
    const first = hasty.transaction(() => second, NESTED);
    const second = hasty.transaction(() => addItem(1, hasty), NESTED);
    return first;
  };
  await expect(hasty.transaction(work)).rejects.toThrow('ran out of time');
  expect(await stored(hasty)).toEqual(UNTOUCHED);
});

test.each([
  [ignore, [1, 3, 4]],
  [fail, []],
])('work that comes while the commit waits follows its outcome (%#)', async (end, items) => {
  let late;
  const work = async () => {
    await addItem(1);
    late = addItem(3).then(() => addItem(4));
    db.transaction(() => sleep(100).then(end)).catch(ignore);
  };
  await db.transaction(work).catch(ignore);
  await late.catch(ignore);
  expect((await stored()).items).toEqual(items);
});

test('an argument of a class is read by its toJSON, as outside a transaction', async () => {
  class Id {
    toJSON() {
      return 2;
    }
  }
  await Promise.all([addItem(1), addItem(2)]);
  await db.transaction(() => db.query((p) => p.item.deleteMany({ where: { id: new Id() } })));
  expect((await stored()).items).toEqual([1]);
});

test('a failed statement that its own query has caught is not taken for a commit', async () => {
  const twice = () => addItem(1).then(() => db.query((p) => p.item.create(item(1)).catch(ignore)));
  const error = await db.transaction(twice).catch((thrown) => thrown);
  expect([error.constructor, error.cause.constructor]).toEqual([DataAccessError, DuplicateKey]);
});

test("a query may go on after a failure by a savepoint of its own, or by Prisma's", async () => {
  await db.transaction(async () => {
    await addItem(1);
    await db.query(async (prisma) => {
      await prisma.$executeRaw`SAVEPOINT mine`;
      await prisma.item.create(item(1)).catch(() => prisma.$executeRaw`ROLLBACK TO mine`);
      const again = prisma.$transaction((inner) => inner.item.create(item(1)));
      await expect(again).rejects.toMatchObject({ code: 'P2002' });
    });
    await addItem(2);
  });
  expect((await stored()).items).toEqual([1, 2]);
});

test("Prisma's own list of calls is all or nothing, inside the transaction around it", async () => {
  const list = (id, second) =>
    db.query((prisma) => prisma.$transaction([prisma.item.create(item(id)), second(prisma.item)]));
  await db.transaction(async () => {
    expect(await list(1, (items) => items.count())).toEqual([item(1).data, 1]);
    const half = list(2, (items) => items.delete({ where: { id: 99 } }));
    await expect(half).rejects.toThrow(RecordMissing);
  });
  expect((await stored()).items).toEqual([1]);
});

/** Each call writes rows with its own id: an item, or a basket with an item. */
const CALLS = {
  plain: (prisma, id) => prisma.item.create(item(id)),
  nested: ({ basket }, id) =>
    basket.create({ data: { id, name: `${id}`, items: { create: { id } } } }),
  miss: (prisma) => prisma.item.delete({ where: { id: 0 } }),
  lookupMiss: (prisma) => prisma.item.findUniqueOrThrow({ where: { id: 0 } }),
  halfMiss: ({ basket }, id) =>
    basket.create({ data: { id, name: `${id}`, items: { create: { id }, connect: { id: 0 } } } }),
  halfUpdate: ({ basket }, id) =>
    basket.update({ where: { id: 1 }, data: { name: `${id}`, items: MISSING_ITEM } }),
  duplicate: ({ basket }) => basket.create({ data: { id: 1, name: 'again' } }),
};

const { step } = fc.letrec((tie) => ({
  step: fc.oneof(
    { maxDepth: 3 },
    fc.record({
      call: fc.constantFrom(...Object.keys(CALLS), ...Array(4).fill(['plain', 'nested']).flat()),
      catches: fc.constantFrom('nowhere', 'outside', 'outside', 'inside'),
      pause: fc.constantFrom(0, 0, 0, 1, 3),
    }),
    fc.record({
      steps: fc.array(tie('step'), { minLength: 1, maxLength: 4 }),
      order: fc.constantFrom('in turn', 'all', 'allSettled'),
      transaction: fc.constantFrom('none', 'joined', 'nested', 'nested'),
      throws: fc.constantFrom(false, false, false, true),
      catches: fc.constantFrom('nowhere', 'outside', 'outside'),
    }),
  ),
}));

test('after any program, the rows are exactly those that its outcomes promised', async () => {
  const seen = new Set();

  async function play(steps, order) {
    await reset();
    let lastId = 100;
    /** Every call that reported success, with the transactions that it was in. */
    const successes = [];
    const started = [];

    async function runCall({ call, catches, pause }, around) {
      const id = (lastId += 1);
      if (pause) await sleep(pause);
      await db.query(async (prisma) => {
        const made = CALLS[call](prisma, id).then(() => successes.push({ call, id, around }));
        await (catches === 'inside' ? made.catch(ignore) : made);
      });
    }

    async function runGroup({ steps, order, transaction, throws }, around) {
      const outcome = {};
      const inside = transaction === 'none' ? around : [...around, outcome];
      const work = async () => {
        if (order === 'in turn') for (const one of steps) await run(one, inside);
        else await Promise[order](steps.map((one) => run(one, inside)));
        if (throws) throw new RangeError();
      };
      if (transaction === 'none') return work();
      await db.transaction(work, { nested: transaction === 'nested' }).catch((error) => {
        outcome.hasFailed = true;
        throw error;
      });
    }

    function run(one, around) {
      const running = (one.call ? runCall : runGroup)(one, around);
      started.push(running.catch(ignore));
      return one.catches === 'outside' ? running.catch(ignore) : running;
    }

    await run({ steps, order, transaction: 'joined' }, []).catch(ignore);
    for (const running of started) await running;

    const kept = successes.filter(({ around }) => !around.some(({ hasFailed }) => hasFailed));
    const idsOf = (calls) => calls.map(({ id }) => id).sort((a, b) => a - b);
    expect(await stored()).toEqual({
      baskets: ['old', ...idsOf(kept.filter(({ call }) => call === 'nested')).map(String)],
      items: idsOf(kept),
    });
    seen.add(kept.length === 0 ? 'none' : kept.length === successes.length ? 'all' : 'some');
  }

  const program = fc.asyncProperty(
    fc.array(step, { minLength: 1, maxLength: 4 }),
    fc.constantFrom('in turn', 'all', 'allSettled'),
    play,
  );
  await fc.assert(program, {
    seed: SEED,
    numRuns: 150,
    endOnFailure: true,
  });
  expect([...seen].sort()).toEqual(['all', 'none', 'some']);
});
