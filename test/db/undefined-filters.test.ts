import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Prisma } from '../../src/db/generated/client.js';
import { projectWith } from './project.js';
import { openTickets } from './tickets.js';

const db = await openTickets(async ({ ticket }) => {
  await ticket.create({ data: { id: 1, label: 'a', replies: { create: [{ id: 1 }, { id: 2 }] } } });
  await ticket.create({ data: { id: 2, label: 'b' } });
});
const stored = () =>
  db.query(({ ticket }) => ticket.findMany({ include: { replies: true }, orderBy: { id: 'asc' } }));
const before = await stored();

const extended = await projectWith('model Note {\n id Int @id\n tenant String\n}', (folder) => {
  const file = `${folder}/src/db/client.ts`;
  const addsNoTenant = `{ query: { note: { deleteMany: ({ args, query }) => query({ where: { ...args.where, tenant: undefined } }) } } }`;
  fs.writeFileSync(
    file,
    fs
      .readFileSync(file, 'utf8')
      .replace('.$extends(keepFailedArguments)', (ours) => `${ours}.$extends(${addsNoTenant})`),
  );
});

class Filter {
  label = undefined;
}
const data = { votes: 9 };
const viaTicket = (replies) => (prisma) =>
  prisma.ticket.update({ where: { id: 1 }, data: { replies } });

const REFUSED = [
  ['where.label', (prisma) => prisma.ticket.deleteMany({ where: { label: undefined } })],
  [
    'where.label',
    (prisma) => prisma.ticket.updateMany({ where: { id: 1, label: undefined }, data }),
  ],
  ['where.label', (prisma) => prisma.ticket.updateManyAndReturn({ where: new Filter(), data })],
  ['where.id.in', (prisma) => prisma.reply.deleteMany({ where: { id: { in: undefined } } })],
  ['where.AND.0.id', (prisma) => prisma.reply.deleteMany({ where: { AND: [{ id: undefined }] } })],
  [
    'where.ticket.label',
    (prisma) => prisma.reply.deleteMany({ where: { ticket: { label: undefined } } }),
  ],
  ['replies.deleteMany.id', viaTicket({ deleteMany: { id: undefined } })],
  [
    'replies.updateMany.where.id',
    viaTicket({ updateMany: [{ where: { id: undefined }, data: {} }] }),
  ],
  [
    'where.id',
    (prisma) =>
      prisma.$transaction([
        prisma.ticket.updateMany({ data }),
        prisma.reply.deleteMany({ where: { id: undefined } }),
      ]),
  ],
];

test.each(REFUSED)(
  'an undefined %s is refused by name, and nothing is written (%#)',
  async (field, write) => {
    for (const run of [() => db.query(write), () => db.transaction(() => db.query(write))]) {
      await expect(run()).rejects.toThrow(`${field} is undefined`);
      expect(await stored()).toEqual(before);
    }
  },
);

test.each([
  [() => undefined, 2],
  [() => ({}), 2],
  [() => ({ AND: undefined, label: 'a' }), 1],
  [() => ({ label: null }), 0],
  [() => ({ cost: new Prisma.Decimal(1) }), 0],
  [(ticket) => ({ id: { gt: ticket.fields.votes } }), 2],
])('any other filter works as in Prisma (%#)', async (where, count) => {
  const update = ({ ticket }) =>
    ticket.updateMany({ where: where(ticket), data: { votes: 0, label: undefined } });
  expect(await db.query(update)).toEqual({ count });
});

test('a read takes undefined for no condition, as in Prisma', async () => {
  expect(await db.query(({ ticket }) => ticket.count({ where: { label: undefined } }))).toBe(2);
});

test("a field that an owner's extension leaves undefined is refused too", async () => {
  const own = new extended.Database(extended.adapter());
  await expect(own.query(({ note }) => note.deleteMany({}))).rejects.toThrow(
    'where.tenant is undefined',
  );
  await own.close();
});
