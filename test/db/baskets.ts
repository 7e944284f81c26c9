// A `Database` for a schema with a relation, which the app's own lacks.
import fs from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { afterAll, inject } from 'vitest';
import { createDatabase } from '../../scripts/postgres-server.js';
import { adapterFor, openPGlite } from '../../src/db/embedded.js';
import { connectionTo } from '../../src/db/postgres/address.js';
import { createPool } from '../../src/db/postgres/pool.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { ROOT } from '../support/process.js';
import { run } from '../support/shell.js';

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

/** A copy of src/db/ with a client of its own. */
async function databaseClass() {
  const folder = temporaryFolder();
  afterAll(() => removeFolder(folder));
  const filter = (file) => !file.endsWith('generated');
  fs.cpSync(`${ROOT}/src/db`, `${folder}/src/db`, { recursive: true, filter });
  for (const name of ['node_modules', 'src/advice', 'src/errors', 'src/process'])
    fs.symlinkSync(`${ROOT}/${name}`, `${folder}/${name}`);
  const [settings] = /^generator[^]*?datasource[^}]*\}/.exec(
    fs.readFileSync(`${ROOT}/prisma/schema.prisma`, 'utf8'),
  );
  fs.mkdirSync(`${folder}/prisma`);
  fs.writeFileSync(`${folder}/prisma/schema.prisma`, settings + MODELS);
  fs.copyFileSync(`${ROOT}/prisma.config.ts`, `${folder}/prisma.config.ts`);
  const generate = [process.execPath, 'node_modules/prisma/build/index.js', 'generate'];
  await run(folder, generate, { CHECKPOINT_DISABLE: '1' });
  return (await import(`${folder}/src/db/client.ts`)).Database;
}

async function adapters() {
  if (!inject('postgresUrl')) {
    const pglite = await openPGlite();
    afterAll(() => pglite.close());
    return () => adapterFor(pglite);
  }
  const connection = connectionTo(await createDatabase(inject('postgresUrl')));
  // With one connection, what is read next comes after any statement that was sent too late.
  const options = { connection, schema: 'public', size: 1, timeoutMs: 2800 };
  return () => new PrismaPg(createPool(options), { disposeExternalPool: true });
}

/** `hasty` is the same database, with half a second for a transaction. */
export async function openBaskets() {
  const [Database, adapter] = await Promise.all([databaseClass(), adapters()]);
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
