// What the manual says under "Prisma extensions", with its own policy and code.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { afterAll, beforeEach, describe, expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { connectionTo } from '../../src/db/postgres/address.js';
import { createPool } from '../../src/db/postgres/pool.js';
import { DataAccessError } from '../../src/errors/dao.errors.js';
import { writeProject } from '../db/project.js';
import { typeErrorsIn } from '../support/compile.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { ROOT } from '../support/process.js';

const MODELS = `
model Note {
  id     Int    @id
  tenant String
}

model Audit {
  id Int @id @default(autoincrement())
}`;

const manual = fs.readFileSync(`${ROOT}/docs/prisma-extensions.md`, 'utf8');
const [, section] = manual.split('## Row-level security');
const example = (language) => section.split(`\`\`\`${language}\n`)[1].split('```')[0];

const folder = temporaryFolder();
afterAll(() => removeFolder(folder));
await writeProject(folder, MODELS);
fs.writeFileSync(`${folder}/package.json`, '{ "type": "module" }');
fs.writeFileSync(`${folder}/src/db/as-tenant.ts`, example('ts'));
const { asTenant } = await import(`${folder}/src/db/as-tenant.ts`);

// The app's role owns its tables, as it does after its migrations.
const asSuperuser = await createDatabase(inject('postgresUrl'));
const role = `app_${randomUUID().replaceAll('-', '')}`;
const asApp = Object.assign(new URL(asSuperuser), { username: role, password: 'app' }).href;
await sql(
  asSuperuser,
  `CREATE ROLE ${role} LOGIN PASSWORD 'app'; GRANT CREATE ON SCHEMA public TO ${role}`,
);
await sql(
  asApp,
  `CREATE TABLE "Note" (id int PRIMARY KEY, tenant text NOT NULL);
  CREATE TABLE "Audit" (id serial PRIMARY KEY);
  ${example('sql')}`,
);
beforeEach(() =>
  sql(
    asSuperuser,
    `TRUNCATE "Note", "Audit"; INSERT INTO "Note" VALUES (1, 'a'), (2, 'b'), (3, '')`,
  ),
);

/** A `Database` from a copy of client.ts, with the extension where the manual puts it. */
async function open({ extension, url = asApp, size = 3 } = {}) {
  const ours = '.$extends(keepFailedArguments)';
  const source = fs.readFileSync(`${folder}/src/db/client.ts`, 'utf8');
  expect(source).toContain(ours);
  const file = `${folder}/src/db/client-${randomUUID()}.ts`;
  fs.writeFileSync(
    file,
    extension ? source.replace(ours, () => `${ours}.$extends(${extension})`) : source,
  );
  const { Database } = await import(file);
  const pool = createPool({
    connection: connectionTo(url),
    schema: 'public',
    size,
    timeoutMs: 2800,
  });
  const db = new Database(new PrismaPg(pool, { disposeExternalPool: true }));
  afterAll(() => db.close());
  return db;
}

const ids = async (db) =>
  (await db.query(({ note }) => note.findMany({ orderBy: { id: 'asc' } }))).map(({ id }) => id);
const add = (db, id, tenant) => db.query(({ note }) => note.create({ data: { id, tenant } }));
const audits = (db) => db.query(({ audit }) => audit.count());
const fail = () => Promise.reject(new RangeError());

const inAList = (first) => `(client) => client.$extends({ query: { note: {
  async $allOperations({ args, query }) {
    const [, result] = await client.$transaction([${first}, query(args)]);
    return result;
  } } } })`;

const db = await open();
const onOneConnection = await open({ size: 1 });
const superuser = await open({ url: asSuperuser });
const securing = await open({
  extension: inAList("client.$executeRaw`SELECT set_config('app.tenant', 'a', true)`"),
});
const auditing = await open({ extension: inAList('client.audit.create({})') });
const withMethod = await open({
  extension: '{ client: { log() { return this.audit.create({}); } } }',
});
const askingThis = await open({
  extension: '{ query: { note: { async count() { return typeof this?.$transaction; } } } }',
});

describe("the manual's asTenant", () => {
  test('compiles', () => {
    expect(typeErrorsIn(`${folder}/src/db/as-tenant.ts`)).toEqual([]);
  });

  test('shows tenants that read side by side only their own rows, through lookUp too', async () => {
    const find = (id) => db.lookUp(({ note }) => note.findUnique({ where: { id } }));
    const read = (tenant) => asTenant(db, tenant, () => Promise.all([ids(db), find(1), find(2)]));
    expect(await Promise.all([read('a'), read('b')])).toEqual([
      [[1], { id: 1, tenant: 'a' }, null],
      [[2], null, { id: 2, tenant: 'b' }],
    ]);
  });

  test("lets a tenant write its own rows, and no other's", async () => {
    await asTenant(db, 'a', () => db.query(({ note }) => note.deleteMany()));
    await asTenant(db, 'a', () => add(db, 4, 'a'));
    await expect(asTenant(db, 'a', () => add(db, 5, 'b'))).rejects.toThrow(DataAccessError);
    expect(await ids(superuser)).toEqual([2, 3, 4]);
  });

  test('leaves no tenant on its connection, so any other query finds no rows', async () => {
    expect(await ids(onOneConnection)).toEqual([]);
    expect(await asTenant(onOneConnection, 'a', () => ids(onOneConnection))).toEqual([1]);
    expect(await ids(onOneConnection)).toEqual([]);
  });

  test('sets the tenant for the rest of an outer transaction', async () => {
    const seen = await db.transaction(async () => [
      await ids(db),
      await asTenant(db, 'a', () => ids(db)),
      await ids(db),
    ]);
    expect(seen).toEqual([[], [1], [1]]);
  });

  test("is rolled back whole, with a DAO's audit row", async () => {
    const log = () => db.query(({ audit }) => audit.create({}));
    const work = () => add(db, 4, 'a').then(log).then(fail);
    await expect(asTenant(db, 'a', work)).rejects.toThrow(RangeError);
    expect([await ids(superuser), await audits(db)]).toEqual([[1, 2, 3], 0]);
  });

  test('hides nothing from a superuser', async () => {
    expect(await asTenant(superuser, 'a', () => ids(superuser))).toEqual([1, 2, 3]);
  });
});

describe('an extension', () => {
  test('that sets the tenant in a list finds rows only outside a transaction', async () => {
    expect(await ids(securing)).toEqual([1]);
    expect(await securing.transaction(() => ids(securing))).toEqual([]);
  });

  test('that writes an audit row in a list leaves it there after a rollback', async () => {
    const work = () => add(auditing, 4, 'a').then(fail);
    await expect(asTenant(auditing, 'a', work)).rejects.toThrow(RangeError);
    expect([await ids(superuser), await audits(db)]).toEqual([[1, 2, 3], 1]);
  });

  test("has the transaction's client as `this` in a method", async () => {
    const log = () => withMethod.query((prisma) => prisma.log());
    await withMethod.transaction(log);
    await expect(withMethod.transaction(() => log().then(fail))).rejects.toThrow(RangeError);
    expect(await audits(db)).toBe(1);
  });

  test('has no client as `this` in a query', async () => {
    expect(await askingThis.query(({ note }) => note.count())).toBe('undefined');
  });
});
