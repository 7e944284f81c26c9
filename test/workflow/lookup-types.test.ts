import fs from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrorsIn } from '../support/compile.js';
import { ROOT, scratchFolder } from '../support/process.js';

const PROGRAM = `import type { Database } from '${ROOT}/src/db/client.js';
declare const db: Database;
const row = await db.lookUp(({ post }) => post.findUnique({ where: { id: 1 }, select: { title: true } }));
export const title: string | undefined = row?.title;
// @ts-expect-error It was not selected.
row?.content;
// @ts-expect-error The row may be missing.
row.title;
// @ts-expect-error The key is text.
db.lookUp(({ post }) => post.findUnique({ where: { title: 'A' } }));
// @ts-expect-error Only findUnique is merged.
db.lookUp(({ post }) => post.findFirst({ where: { id: 1 } }));
// @ts-expect-error Nor is raw SQL.
db.lookUp((prisma) => prisma.$queryRawUnsafe('SELECT 1'));`;

test('the type of lookUp takes only a findUnique by an integer, and keeps the type of its row', () => {
  const file = `${scratchFolder()}/program.mts`;
  fs.writeFileSync(file, PROGRAM);
  expect(typeErrorsIn(file)).toEqual([]);
});
