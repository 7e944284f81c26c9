// A call through `db.query` gives and stores what it would through a plain `PrismaClient`.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import { makeTypedQueryFactory, skip } from '@prisma/client/runtime/client';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { argumentsOf } from '../../src/db/prisma-internals.js';
import { snapshotOf } from '../../src/db/transactions/snapshot.js';
import { SEED } from '../support/seed.js';
import { openNotes } from './notes.js';

const { db, plain, Prisma, reset, stored } = await openNotes();

/** Such as an id. Copied member by member, it is `{}`. */
class Private {
  #value;
  constructor(value) {
    this.#value = value;
  }
  set(value) {
    this.#value = value;
  }
  toJSON() {
    return this.#value;
  }
}

/** A class with no `toJSON`. */
class Bare {
  n = 0;
}

/** Such as a user, whose JSON leaves out the password. */
class Secretive {
  password = 'secret';
  constructor(value) {
    this.shown = value;
  }
  toJSON() {
    return this.shown;
  }
}

const orInClass = (values) =>
  fc.oneof(values, ...[Private, Secretive].map((Class) => values.map((one) => new Class(one))));
const oneOf = (...values) => orInClass(fc.constantFrom(...values));
const someOf = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true });

const id = oneOf(1, 2, 3, 1, 2, 3, 4);
const newId = oneOf(3, 4, 5, 6, 7);
const name = oneOf('a', 'b', 'z');
const json = oneOf('text', 7, { create: { set: [1] } }, [null, true]);
const columns = someOf({
  labels: fc.oneof(fc.array(name, { maxLength: 2 }), someOf({ set: fc.tuple(name) })),
  data: fc.oneof(json, someOf({ inner: json }), fc.constantFrom(Prisma.DbNull, Prisma.JsonNull)),
  due: oneOf(new Date(86_400_000), '2027-03-01T00:00:00.000Z', null),
  cost: oneOf(new Prisma.Decimal('1.10'), '2.5', 3),
  bytes: fc.constantFrom(new Uint8Array([1, 2]), Buffer.from('ab'), undefined),
});
/** What may well make a call fail is rare, so that most calls succeed. */
const rarely = (members) => fc.oneof({ arbitrary: fc.constant({}), weight: 3 }, someOf(members));
const merged = (...parts) => fc.tuple(...parts).map((objects) => Object.assign({}, ...objects));
const row = merged(fc.record({ id: newId, name }), columns);
const changes = merged(someOf({ name: fc.oneof(name, fc.record({ set: name })) }), columns);
const lines = fc.oneof(
  someOf({ lines: fc.record({ create: fc.record({ id: newId }) }) }),
  rarely({ lines: someOf({ create: fc.record({ id }), connect: fc.record({ id }) }) }),
);

const values = fc.record({
  unique: merged(fc.record({ id }), rarely({ name })),
  where: someOf({
    id: fc.oneof(id, fc.record({ in: fc.tuple(id, id) })),
    NOT: fc.record({ name }),
  }),
  rows: fc.array(row, { minLength: 1, maxLength: 2 }),
  changes,
  created: merged(row, lines),
  updated: fc.oneof(merged(changes, lines), orInClass(fc.constant({ name: 'whole' }))),
  id,
});

const orderBy = { id: 'asc' };
const byId = (rows) => rows.sort((one, other) => one.id - other.id);
const CALLS = {
  findUnique: ({ note }, { unique }) => note.findUnique({ where: unique }),
  findUniqueOrThrow: ({ note }, { unique }) => note.findUniqueOrThrow({ where: unique }),
  findFirst: ({ note }, { where }) => note.findFirst({ where, orderBy }),
  findFirstOrThrow: ({ note }, { where }) => note.findFirstOrThrow({ where, orderBy }),
  findMany: ({ note }, { where }) => note.findMany({ where, orderBy, include: { lines: true } }),
  count: ({ note }, { where }) => note.count({ where }),
  aggregate: ({ note }, { where }) => note.aggregate({ where, _sum: { id: true } }),
  groupBy: ({ note }, { where }) => note.groupBy({ where, by: ['id'], orderBy, _count: true }),
  create: ({ note }, { created }) => note.create({ data: created }),
  createMany: ({ note }, { rows }) => note.createMany({ data: rows }),
  createManyAndReturn: ({ note }, { rows }) => note.createManyAndReturn({ data: rows }),
  update: ({ note }, { unique, updated }) => note.update({ where: unique, data: updated }),
  updateMany: ({ note }, { where, changes }) => note.updateMany({ where, data: changes }),
  updateManyAndReturn: ({ note }, { where, changes }) =>
    note.updateManyAndReturn({ where, data: changes }).then(byId),
  upsert: ({ note }, { unique, created, updated }) =>
    note.upsert({ where: unique, create: created, update: updated }),
  delete: ({ note }, { unique }) => note.delete({ where: unique }),
  deleteMany: ({ note }, { where }) => note.deleteMany({ where }),
  'a call with no arguments': ({ line }) => line.deleteMany(),
  'a chained relation': ({ note }, { unique }) => note.findUnique({ where: unique }).lines(),
  $queryRaw: (prisma, { id }) => prisma.$queryRaw`SELECT name FROM "Note" WHERE id = ${id}`,
  $executeRaw: (prisma, { id }) => prisma.$executeRaw`DELETE FROM "Note" WHERE id = ${id}`,
  $queryRawUnsafe: (prisma, { id }) => prisma.$queryRawUnsafe('SELECT $1::int AS id', id),
  $executeRawUnsafe: (prisma, { id }) =>
    prisma.$executeRawUnsafe('DELETE FROM line WHERE id = $1', id),
  $transaction: (prisma, { where, changes }) =>
    prisma.$transaction([
      prisma.note.updateMany({ where, data: changes }),
      prisma.note.count({ where }),
    ]),
};

const OUR_WAYS = [(call) => db.query(call), (call) => db.transaction(() => db.query(call))];

async function outcomeOf(make) {
  await reset();
  const answer = await make().then(
    (result) => ({ result }),
    (error) => {
      const prismas = error.clientVersion ? error : error.cause;
      return { refusal: prismas.code ?? prismas.name };
    },
  );
  return { ...answer, rows: await stored() };
}

test('there is a call for each operation of a model', () => {
  const ofMongoDB = ['findRaw', 'aggregateRaw'];
  const operations = Object.keys(plain.note).filter((key) => typeof plain.note[key] === 'function');
  expect(operations.filter((key) => !(key in CALLS) && !ofMongoDB.includes(key))).toEqual([]);
  expect(operations).toContain('upsert');
});

test.each(Object.keys(CALLS))('%s, in a transaction and outside one', async (operation) => {
  let successes = 0;
  const property = fc.asyncProperty(values, async (generated) => {
    const call = (prisma) => CALLS[operation](prisma, generated);
    const expected = await outcomeOf(async () => await call(plain));
    for (const way of OUR_WAYS) expect(await outcomeOf(() => way(call))).toEqual(expected);
    if (!expected.refusal) successes += 1;
  });
  await fc.assert(property, { seed: SEED, numRuns: 25, endOnFailure: true });
  expect(successes).toBeGreaterThan(2);
});

/** Each gives a value, and a way to change that same value in round `n` of a loop. */
const CHANGING = {
  object: () => [{ inner: {} }, (value, n) => (value.inner.n = n)],
  list: () => [[], (value, n) => value.push(`item ${n}`)],
  Date: () => [new Date(0), (value, n) => value.setUTCDate(n)],
  Buffer: () => [Buffer.from('abc').subarray(1), (value, n) => value.fill(n)],
  Uint8Array: () => [new Uint8Array(2), (value, n) => value.fill(n)],
  ArrayBuffer: () => [new ArrayBuffer(2), (value, n) => new Uint8Array(value).fill(n)],
  URL: () => [new URL('https://example.com'), (value, n) => (value.pathname = n)],
  'class without toJSON': () => [new Bare(), (value, n) => (value.n = n)],
  'class with a private member': () => [new Private(), (value, n) => value.set(`text ${n}`)],
  'class with a hidden member': () => [new Secretive(), (value, n) => (value.shown = { n })],
  'inherited member': () => [Object.create({}), (value, n) => (Object.getPrototypeOf(value).n = n)],
};

class Day extends Date {
  toJSON() {
    return this.toISOString().slice(0, 10);
  }
}

class Tags extends Array {
  constructor(...tags) {
    super();
    this.push(...tags);
  }
}

function withoutSecret() {
  return Object.fromEntries(Object.entries(this).filter(([name]) => name !== 'secret'));
}

const bound = (object, name) => object[name]?.bind?.(object) ?? object[name];

/** Each makes a value that a copy could spoil. */
const DELICATE = {
  Decimal: (n) => new Prisma.Decimal(n).div(8),
  DbNull: () => Prisma.DbNull,
  JsonNull: () => Prisma.JsonNull,
  skip: () => skip,
  BigInt: (n) => ({ n: BigInt(n) }),
  'invalid Date': () => new Date(NaN),
  'boxed text': (n) => Object(`text ${n}`),
  'member called __proto__': (n) => JSON.parse(`{ "__proto__": { "n": ${n} } }`),
  'member called $type': (n) => ({ $type: 'mine', n }),
  'Date from toJSON': (n) => new Private({ at: new Date(n) }),
  'toJSON from toJSON': (n) => new Private(new Private(n)),
  'toJSON that reads its name': () => ({ inner: { toJSON: (name) => `under ${name}` } }),
  'toJSON that leaves a member out': (n) => ({ secret: 's', n, toJSON: withoutSecret }),
  'empty list of a class': () => new Tags(),
  'list with a toJSON': (n) => Object.assign([n], { toJSON: () => 'A list' }),
  'Date with its own toJSON': (n) => new Private({ day: new Day(n) }),
  'Date behind a proxy': (n) => new Proxy(new Date(n), { get: (it, name) => bound(it, name) }),
  "JSON with TypedSQL's marker": (n) => ({ $$PrismaTypedSql: n, sql: 'Mine', values: [] }),
  'toJSON that throws': () => ({ toJSON: () => JSON.parse('{') }),
};

describe('a loop that changes the arguments of calls which it has not yet awaited', () => {
  /** `prepare` makes the arguments once, and gives the loop's body. Prisma begins a call at its `then`. */
  async function expectAsPlain(prepare, pause) {
    const loop = async (prisma) => {
      const round = prepare(prisma);
      const calls = [];
      for (const n of [1, 2, 3]) {
        calls.push(Promise.allSettled([round(n).then((result) => result)]));
        if (pause) await pause();
      }
      const outcomes = (await Promise.all(calls)).flat();
      const failure = outcomes.find(({ reason }) => reason);
      if (failure) throw failure.reason;
      return outcomes.map(({ value }) => value);
    };
    const expected = await outcomeOf(() => plain.$transaction(loop));
    expect(await outcomeOf(() => db.transaction(() => db.query(loop)))).toEqual(expected);
    return expected;
  }

  const updates = (data, change) => (prisma) => (n) => {
    change(n);
    return prisma.note.update({ where: { id: n }, data });
  };

  test.each([
    ['no pause', undefined],
    ['a pause of one microtask', () => undefined],
    ['a pause of one turn of the event loop', endOfTurn],
  ])('one `data` for three upserts stores three rows, with %s', async (_, pause) => {
    const data = { name: 'new' };
    const prepare = (prisma) => (n) => {
      data.id = 10 + n;
      return prisma.note.upsert({ where: { id: data.id }, create: data, update: data });
    };
    const { rows } = await expectAsPlain(prepare, pause);
    expect(rows.map(({ id }) => id)).toEqual([1, 2, 3, 11, 12, 13]);
  });

  test('a change that is made before the call is awaited still counts', async () => {
    const { result } = await expectAsPlain(({ note }) => (n) => {
      const where = { id: 9 };
      const call = note.findUnique({ where, select: { id: true } });
      where.id = n;
      return call;
    });
    expect(result).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
  });

  test('an entity is stored in each state, without the member that its toJSON hides', async () => {
    const entity = new Secretive();
    const { rows } = await expectAsPlain(
      updates(entity, (n) => (entity.shown = { id: n, name: `name ${n}` })),
    );
    expect(rows.map(({ name }) => name)).toEqual(['name 1', 'name 2', 'name 3']);
  });

  test('what toJSON gives may be changed as soon as plain Prisma has sent it', async () => {
    const members = {};
    const change = (n) => Object.assign(members, { id: n, name: `name ${n}` });
    const { rows } = await expectAsPlain(updates(new Private(members), change), endOfTurn);
    expect(rows.map(({ name }) => name)).toEqual(['name 1', 'name 2', 'name 3']);
  });

  test.each([
    ['labels', 'list'],
    ['due', 'Date'],
    ['bytes', 'Buffer'],
    ['bytes', 'Uint8Array'],
    ...Object.keys(CHANGING)
      .filter((kind) => kind !== 'ArrayBuffer')
      .map((kind) => ['data', kind]),
  ])('the column %s gets each state of one %s', async (column, kind) => {
    const { rows } = await expectAsPlain((prisma) => {
      const [value, change] = CHANGING[kind]();
      return updates({ [column]: value }, (n) => change(value, n))(prisma);
    });
    expect(new Set(rows.map((row) => JSON.stringify(row[column]))).size).toBe(3);
  });

  const RAW = {
    $queryRaw: (prisma, value) => prisma.$queryRaw`SELECT ${value}::text AS text`,
    $queryRawUnsafe: (prisma, value) => prisma.$queryRawUnsafe('SELECT $1::text AS text', value),
    'Prisma.sql': (prisma, value) =>
      prisma.$queryRaw(Prisma.sql`SELECT ${Prisma.join([value])}::text AS text`),
  };

  test.each(Object.keys(CHANGING))('raw SQL gets each state of one %s', async (kind) => {
    for (const select of Object.values(RAW)) {
      await expectAsPlain((prisma) => {
        const [value, change] = CHANGING[kind]();
        return (n) => {
          change(value, n);
          return select(prisma, value);
        };
      });
    }
  });

  test.each(Object.keys(DELICATE))('%s: it keeps its meaning', async (kind) => {
    const data = {};
    await expectAsPlain(updates(data, (n) => (data.data = DELICATE[kind](n))));
    await expectAsPlain((prisma) => (n) => RAW.$queryRaw(prisma, DELICATE[kind](n)));
  });

  test('a read keeps its `where`, with a reference to a field, and its `select`', async () => {
    const { result } = await expectAsPlain(({ note }) => {
      const args = { where: { revision: { lt: note.fields.id } }, select: { id: true } };
      return (n) => {
        args.where.id = n;
        args.select.name = n === 2;
        return note.findFirst(args);
      };
    });
    expect(result).toEqual([{ id: 1 }, { id: 2, name: 'b' }, { id: 3 }]);
  });

  test('a toJSON that gives an object with the same toJSON is stored in each state', async () => {
    const data = { secret: 's', toJSON: withoutSecret };
    const { rows } = await expectAsPlain(updates({ data }, (n) => (data.n = n)));
    expect(rows.map((row) => row.data)).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
  });

  test('each toJSON is called once, however deep it lies', () => {
    let calls = 0;
    const link = (next) => ({ next, toJSON: () => ({ next, call: (calls += 1) }) });
    snapshotOf(Array.from({ length: 12 }).reduce(link, null));
    expect(calls).toBe(12);
  });

  // Only a preview feature of Prisma runs one, so this has no plain twin.
  test('TypedSQL keeps its text and its values', () => {
    const { sql, values } = snapshotOf(makeTypedQueryFactory('SELECT $1')(7));
    expect({ sql, values }).toEqual({ sql: 'SELECT $1', values: [7] });
  });
});

test.each([{}, { __internalParams: {} }, { __params: { args: {} } }])(
  'if Prisma gave an extension %j, the call would be refused, and not made with other arguments',
  (call) => {
    expect(() => argumentsOf({ args: { where: { id: 1 } }, ...call })).toThrow('__internalParams');
  },
);
