import { expect, test } from 'vitest';
import { openTickets } from './tickets.js';

const push = (id, flag) => ({ where: { id }, data: { flags: { push: flag } } });

const db = await openTickets(async ({ ticket }) => {
  await ticket.createMany({ data: [{ id: 1 }, { id: 2 }] });
  await ticket.update(push(1, 'URGENT'));
});

test('a list of enums works in the start that has created it, from the seed on', async () => {
  await db.query(({ ticket }) => ticket.update(push(2, 'BILLING')));
  const having = (flag) =>
    db.query(({ ticket }) => ticket.findMany({ where: { flags: { has: flag } } }));
  expect(await having('URGENT')).toMatchObject([{ id: 1, flags: ['URGENT'] }]);
  expect(await having('BILLING')).toMatchObject([{ id: 2, flags: ['BILLING'] }]);
});
