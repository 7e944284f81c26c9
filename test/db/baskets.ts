// A `Database` for a schema with a relation, which the app's own lacks.
import { afterAll } from 'vitest';
import { projectWith } from './project.js';

const MODELS = `
model Basket {
  id    Int    @id
  name  String
  items Item[]
}

model Item {
  id       Int    @id
  basketId Int
  basket   Basket @relation(fields: [basketId], references: [id])
}`;

const TABLES = [
  'CREATE TABLE "Basket" (id int PRIMARY KEY, name text NOT NULL)',
  'CREATE TABLE "Item" (id int PRIMARY KEY, "basketId" int NOT NULL REFERENCES "Basket")',
];

/** `hasty` is the same database, with half a second for a transaction. */
export async function openBaskets() {
  const { Database, adapter } = await projectWith(MODELS);
  const [db, hasty] = [new Database(adapter()), new Database(adapter(), { transactionMs: 500 })];
  afterAll(() => Promise.all([db.close(), hasty.close()]));
  const sql = (statement) => db.query((prisma) => prisma.$executeRawUnsafe(statement));
  for (const table of TABLES) await sql(table);

  /** Leaves basket 1, called "old", with no items. */
  async function reset() {
    await sql('DELETE FROM "Item"');
    await sql('DELETE FROM "Basket"');
    await sql(`INSERT INTO "Basket" VALUES (1, 'old')`);
  }
  async function stored(from = db) {
    const orderBy = { id: 'asc' };
    const baskets = await from.query(({ basket }) => basket.findMany({ orderBy }));
    const items = await from.query(({ item }) => item.findMany({ orderBy }));
    return { baskets: baskets.map(({ name }) => name), items: items.map(({ id }) => id) };
  }
  return { db, hasty, sql, reset, stored };
}
