import { describe, expect, test } from 'vitest';
import * as errors from '../../src/errors/dao.errors.js';
import { startApp } from '../support/app.js';
import { AFTER_ROUTES, appEditedWith } from '../support/edited-app.js';
import { expectWellFormedError } from '../support/error-response.js';
import { BROWSER } from '../support/http.js';
import { openTickets } from './tickets.js';

const db = await openTickets(async ({ ticket, shift }) => {
  const children = { replies: { create: { id: 1 } }, rating: { create: { id: 1 } } };
  await ticket.create({ data: { id: 1, ...children } });
  await shift.create({ data: { id: 1, starts: 9, ends: 17 } });
});

const change = (data) => (prisma) => prisma.ticket.update({ where: { id: 1 }, data });
const addShift = (id, starts, ends) => (prisma) =>
  prisma.shift.create({ data: { id, starts, ends } });
const failureOf = (write) => db.query(write).then(expect.unreachable, (error) => error);

const REFUSALS = [
  ['a connect to no row', 'RelatedRecordMissing', change({ replies: { connect: { id: 9 } } })],
  ['a nested delete of no row', 'RelatedRecordMissing', change({ replies: { delete: { id: 9 } } })],
  ['a second one-to-one row', 'RelationViolated', change({ rating: { create: { id: 2 } } })],
  ['a child left with no parent', 'RelationViolated', change({ replies: { set: [] } })],
  ['too large an Int', 'NumberOutOfRange', change({ votes: 2 ** 31 })],
  ['too large a Decimal', 'NumberOutOfRange', change({ cost: 100 })],
  ['too large a sum', 'NumberOutOfRange', (prisma) => prisma.$queryRaw`SELECT 2147483647 + 1`],
  ['an overlap', 'ExclusionViolated', addShift(2, 16, 20)],
  ['a number beyond 64 bits', 'DataAccessError', change({ votes: 1e19 })],
  ['a NUL in JSON', 'DataAccessError', change({ data: { note: '\0' } })],
];

const create = await appEditedWith({
  [AFTER_ROUTES]: "app.get('/refused', () => settings.refuse());",
});
let refuse;
const app = await startApp({}, ({ settings, ...parts }) =>
  create({ ...parts, settings: { ...settings, refuse: () => refuse() } }),
);

describe.each(REFUSALS)('%s', (_what, name, write) => {
  test(`is a ${name}, which no catch of a narrower class gets`, async () => {
    const error = await failureOf(write);
    const classes = Object.keys(errors).filter((other) => error instanceof errors[other]);
    expect(new Set(classes)).toEqual(new Set(['DataAccessError', name]));
  });

  test('is a 500 DATABASE_ERROR if nothing handles it', async () => {
    refuse = () => db.query(write);
    const response = await app.get('/refused');
    expectWellFormedError(response, 'DATABASE_ERROR');
    expect((await app.get('/refused', BROWSER)).view).toBe('database');
  });

  test('rolls its transaction back even if it is caught', async () => {
    const work = async () => {
      await db.query(change({ label: 'changed' }));
      await failureOf(write);
    };
    await expect(db.transaction(work)).rejects.toMatchObject({ cause: { name } });
    expect(await db.query(({ ticket }) => ticket.findFirst())).toMatchObject({ label: null });
  });
});

test('an overlap names its constraint', async () => {
  expect((await failureOf(addShift(2, 16, 20))).constraint).toBe('no_overlap');
});

test.each([
  ['a nested update', change({ replies: { update: { where: { id: 9 }, data: { id: 8 } } } })],
  [
    'a to-one connect',
    ({ reply }) => reply.create({ data: { id: 2, ticket: { connect: { id: 9 } } } }),
  ],
  [
    'an update that connects',
    ({ reply }) => reply.update({ where: { id: 1 }, data: { ticket: { connect: { id: 9 } } } }),
  ],
])('%s that misses another row is a RecordMissing', async (_what, write) => {
  expect(await failureOf(write)).toBeInstanceOf(errors.RecordMissing);
});
