// Transactions under a Prisma extension that an owner has added to client.ts.
import fs from 'node:fs';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { RecordMissing } from '../../src/errors/dao.errors.js';
import { projectWith } from '../db/project.js';

/** The usual shape for row-level security. Its list needs a second connection, and so a server. */
const IN_A_LIST = `(client) => client.$extends({ query: { $allModels: { async $allOperations({ args, query }) {
  const [, result] = await client.$transaction([client.$executeRaw\`SELECT 1\`, query(args)]);
  return result;
} } } })`;

function extend(folder) {
  const file = `${folder}/src/db/client.ts`;
  const ours = '.$extends(keepFailedArguments)';
  const source = fs.readFileSync(file, 'utf8');
  expect(source).toContain(ours);
  fs.writeFileSync(
    file,
    source.replace(ours, () => `${ours}.$extends(${IN_A_LIST})`),
  );
}

const { Database, adapter } = await projectWith('\nmodel Item {\n  id Int @id\n}', extend);
const db = new Database(adapter(3));
afterAll(() => db.close());
await db.query((prisma) => prisma.$executeRaw`CREATE TABLE "Item" (id int PRIMARY KEY)`);
beforeEach(() => db.query(({ item }) => item.deleteMany()));

const add = (id) => db.query(({ item }) => item.create({ data: { id } }));
const miss = () => db.query(({ item }) => item.delete({ where: { id: 9 } }));
const stored = () => db.query(({ item }) => item.findMany());

test('if an extension puts each call in a list, a transaction is still all or nothing', async () => {
  await expect(db.transaction(() => add(1).then(miss))).rejects.toThrow(RecordMissing);
  expect(await stored()).toEqual([]);
});

test('so is a nested one', async () => {
  await db.transaction(async () => {
    const nested = db.transaction(() => add(1).then(miss), { nested: true });
    await expect(nested).rejects.toThrow(RecordMissing);
    await add(2);
  });
  expect(await stored()).toEqual([{ id: 2 }]);
});
