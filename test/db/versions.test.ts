import fs from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { atVersion, NEXT_REVISION, versionOf } from '../../src/db/versions.js';
import { typeErrorsIn } from '../support/compile.js';
import { ROOT, scratchFolder } from '../support/process.js';
import { openNotes } from './notes.js';

const { db, reset, stored } = await openNotes();
beforeEach(reset);

const NOW = versionOf({ revision: 0, updatedAt: new Date('2027-01-01') });
const OTHER = '7-7';
const matches = async (where) =>
  (await db.query(({ note }) => note.updateMany({ where, data: { name: 'new' } }))).count === 1;

test.each([
  [undefined, true],
  [{ oneOf: [OTHER, NOW] }, true],
  [{ oneOf: [OTHER] }, false],
  [{ oneOf: ['no version'] }, false],
  [{ oneOf: [] }, false],
  // The first millisecond of the year 1, and times before it.
  [{ oneOf: ['1--62135596800000', '1--62135596800001', '1--99999999999999'] }, false],
  [{ noneOf: ['1--62135596800000', '1--62135596800001', '999999999-99999999999999'] }, true],
  [{ noneOf: [OTHER, NOW] }, false],
  [{ noneOf: [OTHER] }, true],
  [{ noneOf: ['no version'] }, true],
  [{ oneOf: [NOW], noneOf: [NOW] }, false],
])('the condition %j is met: %s, under AND or spread', async (condition, isMet) => {
  expect(await matches({ id: 1, AND: atVersion(condition) })).toBe(isMet);
  expect(await matches({ id: 1, ...atVersion(condition) })).toBe(isMet);
});

test.each([[{ NOT: { name: 'a' } }], [{ OR: [{ name: 'z' }] }]])(
  'a condition of your own, %j, still holds',
  async (own) => {
    expect(await matches({ id: 1, ...own, ...atVersion() })).toBe(false);
    const condition = { oneOf: [NOW], noneOf: [OTHER] };
    expect(await matches({ id: 1, ...own, AND: atVersion(condition) })).toBe(false);
  },
);

test('the compiler reports a spread that would overwrite one', () => {
  const folder = scratchFolder();
  fs.copyFileSync(`${ROOT}/src/db/versions.ts`, `${folder}/versions.mts`);
  const code = `import { atVersion } from './versions.mjs';
    export const fine = [{ id: 1, ...atVersion() }, { NOT: {}, OR: [], AND: atVersion() }];
    export const clashing = { NOT: {}, OR: [], ...atVersion() };`;
  fs.writeFileSync(`${folder}/dao.mts`, code);
  expect(typeErrorsIn(`${folder}/dao.mts`, { types: [] })).toEqual(
    ['NOT', 'OR'].map((key) => expect.stringContaining(`'${key}' is specified more than once`)),
  );
});

test('with NEXT_REVISION, a write that changes only a relation makes a new version', async () => {
  const where = { id: 1, AND: atVersion({ oneOf: [NOW] }) };
  const addLine = (id) =>
    db.query(({ note }) =>
      note.update({ where, data: { lines: { create: { id } }, ...NEXT_REVISION } }),
    );
  const outcomes = await Promise.allSettled([addLine(2), addLine(3)]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect((await stored())[0]).toMatchObject({ revision: 1, lines: { length: 2 } });
});
