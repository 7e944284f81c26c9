import { beforeAll, expect, test } from 'vitest';
import { DataIntegrityViolation } from '../../../src/errors/dao.errors.js';
import { startApp } from '../../support/app.js';
import { BROWSER } from '../../support/http.js';
import { expectWellFormedError } from '../../support/error-response.js';
import { aPost } from '../../support/samples.js';

const app = await startApp();

beforeAll(async () => {
  await app.sql(`CREATE TABLE "Note" (
    "postId" int REFERENCES "Post" ON DELETE RESTRICT, "laterId" int REFERENCES "Post" DEFERRABLE INITIALLY DEFERRED,
    stars int NOT NULL DEFAULT 1 CHECK (stars > 0))`);
  await app.sql('INSERT INTO "Note" VALUES (1, 2)');
});

const long = (length) => '😀'.repeat(length);

test.each([
  [
    'ParentMissing',
    { constraint: 'Note_postId_fkey' },
    () => app.sql('INSERT INTO "Note" VALUES (99)'),
  ],
  [
    'ParentMissing',
    { constraint: 'Note_postId_fkey' },
    () => app.sql('UPDATE "Note" SET "postId" = 99'),
  ],
  [
    'StillReferenced',
    { constraint: 'Note_postId_fkey' },
    () => app.db.query(({ post }) => post.delete({ where: { id: 1 } })),
  ],
  [
    'StillReferenced',
    { constraint: 'Note_laterId_fkey' },
    () => app.db.transaction(() => app.sql('DELETE FROM "Post" WHERE id = 2')),
  ],
  [
    'CheckViolated',
    { constraint: 'Note_stars_check' },
    () => app.sql('UPDATE "Note" SET stars = 0'),
  ],
  ['NullNotAllowed', { column: 'stars' }, () => app.sql('UPDATE "Note" SET stars = NULL')],
  ['DuplicateKey', { column: 'title' }, () => app.sql(`UPDATE "Post" SET title = 'Same'`)],
  [
    'ValueTooLong',
    { column: 'title' },
    () =>
      app.db.query(({ post }) =>
        post.create({
          data: aPost({ content: long(900), description: long(300), title: long(201) }),
        }),
      ),
  ],
  [
    'ValueTooLong',
    { column: 'description' },
    () =>
      app.db.query(({ post }) =>
        post.update({ where: { id: 3 }, data: { description: { set: long(501) } } }),
      ),
  ],
])('a write is refused with %s %j (%#)', async (name, members, write) => {
  const error = await write().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DataIntegrityViolation);
  expect(error).toMatchObject({ name, ...members });
});

const LONG_NAME = 'a_name_so_long_that_the_index_cannot_hold_it_and_the_table_too';

test.each([
  ['blog_posts', 'title text UNIQUE', 'title'],
  ['blog_tags', 'short_name text UNIQUE', 'short_name'],
  ['"Blog Users"', '"e Mail" text CONSTRAINT one_address UNIQUE', 'e Mail'],
  ['keyed', 'slug text PRIMARY KEY', 'slug'],
  ['room_nights', `room text, "atNight" text DEFAULT '', UNIQUE (room, "atNight")`, 'room_atNight'],
  ['long_names', `${LONG_NAME} text UNIQUE`, LONG_NAME],
])('a duplicate in %s (%s) names its column', async (table, columns, column) => {
  await app.sql(`CREATE TABLE ${table} (${columns})`);
  const insert = app.sql(`INSERT INTO ${table} VALUES ('(a)=(b)'), ('(a)=(b)')`);
  await expect(insert).rejects.toMatchObject({ name: 'DuplicateKey', column });
});

test('a duplicate in an index on an expression is named after the index', async () => {
  await app.sql('CREATE TABLE "Member" (email varchar(9))');
  await app.sql('CREATE UNIQUE INDEX "Member_email_key" ON "Member" (lower(email))');
  const insert = app.sql(`INSERT INTO "Member" VALUES ('a'), ('A')`);
  await expect(insert).rejects.toMatchObject({ name: 'DuplicateKey', column: 'email' });
});

test('deleting a row that is referred to is a 409 for programs and browsers, and names no constraint', async () => {
  const responses = [
    await app.delete('/api/posts/1'),
    await app.submit('/posts/1/delete', {}, BROWSER),
  ];
  for (const response of responses) {
    expectWellFormedError(response, 'STILL_REFERENCED');
    expect([response.status, /Note|fkey/.test(response.text)]).toEqual([409, false]);
  }
  expect(responses[1].view).toBe('business');
});
