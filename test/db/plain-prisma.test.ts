// A call through `db.query` gives and stores what it would through a plain `PrismaClient`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { argumentsOf } from '../../src/db/prisma-internals.js';
import { SEED } from '../support/seed.js';
import { openNotes } from './notes.js';

const { db, plain, Prisma, reset, stored } = await openNotes();

/** Such as an id. Copied member by member, it is `{}`. */
class Private {
  #value;
  constructor(value) {
    this.#value = value;
  }
  toJSON() {
    return this.#value;
  }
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

test.each([{}, { __internalParams: {} }, { __params: { args: {} } }])(
  'if Prisma gave an extension %j, the call would be refused, and not made with other arguments',
  (call) => {
    expect(() => argumentsOf({ args: { where: { id: 1 } }, ...call })).toThrow('__internalParams');
  },
);
