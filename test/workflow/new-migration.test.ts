// npm run db:migration, on a copy of the project with one more model.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { openPGlite } from '../../src/db/embedded.js';
import { copyOfBuild } from '../support/copy.js';
import { eventually, launch, ROOT } from '../support/process.js';

const COMMAND = 'node_modules/.bin/tsx scripts/migration.ts change';
const BEFORE = `CREATE TABLE "Task" (id int PRIMARY KEY, note text, size int NOT NULL);
  CREATE INDEX "Task_note_idx" ON "Task" (note); INSERT INTO "Task" VALUES (1, 'Keep me', 2);`;
const task = (...lines) => ['model Task {', 'id Int @id', ...lines, '}'].join('\n');
const RENAMED = task('comment String?', 'size Int', '@@index([comment])');

/** With `answers`, it runs on a terminal, and each question gets the next one. */
async function migrationFor(model, { answers, before = BEFORE } = {}) {
  const cwd = copyOfBuild();
  fs.cpSync(`${ROOT}/scripts`, `${cwd}/scripts`, { recursive: true });
  const folder = `${cwd}/prisma/migrations`;
  fs.mkdirSync(`${folder}/20270101000000_tasks`);
  fs.writeFileSync(`${folder}/20270101000000_tasks/migration.sql`, before);
  fs.appendFileSync(`${cwd}/prisma/schema.prisma`, model);

  const command = answers ? ['script', '-qec', COMMAND, '/dev/null'] : COMMAND.split(' ');
  const program = launch({}, { cwd, command });
  for (const [index, answer] of (answers ?? []).entries()) {
    await eventually(() => expect(program.output().split('[y/N]')).toHaveLength(index + 2));
    program.stdin.write(answer);
  }
  const code = await program.exited;
  const written = fs.readdirSync(folder).find((name) => name.endsWith('_change'));
  const sql = written && fs.readFileSync(`${folder}/${written}/migration.sql`, 'utf8');
  return { code, sql, output: program.output() };
}

test.each([
  [RENAMED, 'It drops the column "Task"."note", with all its values.'],
  ['', 'It drops the table "Task", with all its rows.'],
  [task('note String? @db.VarChar(3)', 'size Int'), 'It changes the type of "Task"."note"'],
  [task('note String?', 'size Json?'), 'It drops the column "Task"."size"'],
])('with no terminal it writes the file, and warns in both places (%#)', async (model, loss) => {
  const { code, sql, output } = await migrationFor(model);
  expect([code, output]).toEqual([0, expect.stringContaining(loss)]);
  expect(sql).toContain(`-- WARNING: this migration may lose data.\n--   ${loss}`);
  expect(sql.indexOf('-- WARNING')).toBe(0);
});

const WITH_ENUM = `CREATE TYPE "Size" AS ENUM ('S', 'L');
  CREATE TABLE "Task" (id int PRIMARY KEY, size "Size" NOT NULL);`;
const sized = (name, ...values) =>
  [task(`size ${name}`), `enum ${name} {`, ...values, '}'].join('\n');

test.each([
  ['two fields', task('comment String?', 'weight Int?'), BEFORE, /RENAME COLUMN/],
  ['a model', task('note String?', 'size Int').replace('Task', 'Job'), BEFORE, /RENAME TO.*@@map/],
  ['a value of an enum', sized('Size', 'S', 'XL'), WITH_ENUM, /RENAME VALUE/],
  ['an enum', sized('Bulk', 'S', 'L'), WITH_ENUM, /ALTER TYPE … RENAME TO/],
])('after renaming %s, it says how to keep the data', async (_, model, before, remedy) => {
  const { sql, output } = await migrationFor(model, { before, answers: ['y\n'] });
  for (const text of [output, sql.split('\n\n')[0]]) expect(text).toMatch(remedy);
  expect(output.split('[y/N]')).toHaveLength(2);
});

test('a change that loses nothing gets no warning and no question', async () => {
  const model = task('note String?', 'size Int?', 'extra String?');
  const { sql, output } = await migrationFor(model, { answers: [] });
  expect(sql).toContain('"extra" TEXT COLLATE "und-x-icu"');
  expect(sql + output).not.toContain('WARNING');
});

test("the tutorial's three statements for a required column fill it, and keep its order", async () => {
  const { sql } = await migrationFor(
    task('note String?', 'size Int', 'author String @db.VarChar(80)', '@@index([note])'),
  );
  const manual = fs.readFileSync(`${ROOT}/docs/your-own-app.md`, 'utf8');
  expect(manual).toContain('1. Keep the generated line, without its `NOT NULL`.');
  const rest = manual
    .match(/(?<=^[23]\. `).*(?=`$)/gm)
    .join('')
    .replaceAll('"Comment"', '"Task"');
  const pglite = await openPGlite();
  const results = await pglite.exec(`${BEFORE} ${sql.replace(' NOT NULL', '')} ${rest}
    INSERT INTO "Task" (id, size, author) VALUES (2, 1, 'Bob'), (3, 1, 'apple');
    SELECT author FROM "Task" ORDER BY author`);
  await pglite.close();
  expect(results.at(-1).rows.map(({ author }) => author)).toEqual(['apple', 'Bob', 'Reader 1']);
});

test('an extension that PGlite ships works, and any other is named', async () => {
  const model = task('note String?', 'size Int', 'extra Int?', '@@index([note])');
  const exclusive =
    'CREATE EXTENSION btree_gist; ALTER TABLE "Task" ADD EXCLUDE USING gist (size WITH =);';
  expect(await migrationFor(model, { before: BEFORE + exclusive })).toMatchObject({
    code: 0,
    sql: expect.stringContaining('"extra"'),
  });
  expect(await migrationFor(model, { before: 'CREATE EXTENSION postgis;' })).toMatchObject({
    code: 1,
    output: expect.stringMatching(
      /^[^\n]*"postgis" is not available.*those that PGlite ships[^\n]*\n$/,
    ),
  });
});

test('on a terminal it offers the rename, which keeps the values and the index', async () => {
  const { code, sql } = await migrationFor(RENAMED, { answers: ['y\n'] });
  expect([code, /WARNING|DROP/.test(sql)]).toEqual([0, false]);
  const pglite = await openPGlite();
  const [rows, index] = (
    await pglite.exec(`${BEFORE} ${sql} TABLE "Task"; SELECT '"Task_comment_idx"'::regclass`)
  ).slice(-2);
  await pglite.close();
  expect([rows.rows, index.rows.length]).toEqual([[{ id: 1, comment: 'Keep me', size: 2 }], 1]);
});

test.each([
  [['n\n', 'y\n'], 0, expect.stringMatching(/^-- WARNING.*DROP COLUMN "note"/s)],
  [['\n', '\n'], 1, undefined],
  [['\x03'], 1, undefined],
])('on a terminal, the answers %j end with %i', async (answers, code, sql) => {
  const result = await migrationFor(RENAMED, { answers });
  expect(result).toMatchObject({ code, sql });
  expect(result.output).not.toContain('yy');
});
