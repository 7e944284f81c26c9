// The helpers and behaviour that release 3653ee3 added. Never edit it.
import { expect, test } from 'vitest';
import { atVersion, NEXT_REVISION } from '../../../src/db/versions.js';
import * as errors from '../../../src/errors/dao.errors.js';
import { startApp } from '../../support/app.js';

const app = await startApp();

test('atVersion works under AND, beside conditions of our own', async () => {
  const update = (oneOf) =>
    app.db.query(({ post }) =>
      post.updateMany({
        where: { OR: [{ id: 1 }], AND: atVersion({ oneOf }) },
        data: NEXT_REVISION,
      }),
    );
  const version = (await app.get('/api/posts/1')).headers.etag.slice(1, -1);
  expect(await update(['nonsense'])).toEqual({ count: 0 });
  expect(await update([version])).toEqual({ count: 1 });
  expect(await update([version])).toEqual({ count: 0 });
});

test('four more refusals of the database have a class, which extends only DataAccessError', async () => {
  const names = 'RelatedRecordMissing RelationViolated NumberOutOfRange ExclusionViolated';
  for (const name of names.split(' '))
    expect(Object.getPrototypeOf(errors[name])).toBe(errors.DataAccessError);
  await expect(app.sql('UPDATE "Invoice" SET amount = 1e20')).rejects.toThrow(
    errors.NumberOutOfRange,
  );
});

test("a write's value is stored as its toJSON gives it", async () => {
  class Title {
    toJSON = () => 'From toJSON';
  }
  const data = { title: new Title(), description: 'D', content: 'C' };
  const row = await app.db.transaction(() => app.db.query(({ post }) => post.create({ data })));
  expect(row.title).toBe('From toJSON');
});

test('a form needs only its key and its version to be made once', async () => {
  const _version = (await app.get('/api/posts/2')).headers.etag.slice(1, -1);
  const form = { title: 'T', description: 'D', content: 'C', _key: 'the-key-of-an-edit', _version };
  const answers = [await app.submit('/posts/2', form), await app.submit('/posts/2', form)];
  expect(answers.map(({ status, headers }) => [status, headers['idempotent-replayed']])).toEqual([
    [303, undefined],
    [303, 'true'],
  ]);
});
