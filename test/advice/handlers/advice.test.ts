import { expect, test } from 'vitest';
import { advice, findCause, mapping, resolver, StatusError } from '../../../src/advice/index.js';
import { answerTo, from } from '../../support/kernel.js';

class Storage extends Error {}
class DiskFull extends Storage {}

const table = () =>
  mapping(
    { name: 'table', order: 1 },
    { rows: [[Storage, from('row')]], exclude: [DiskFull, StatusError], default: from('default') },
  );

test.each([
  ['a listed class', new Storage(), 'row'],
  ['a listed cause, before the default', new Error('', { cause: new Storage() }), 'row'],
  ['anything else', new TypeError(), 'default'],
  ['an excluded subclass of a row', new DiskFull(), 'later'],
  ['an excluded cause', new Error('', { cause: new StatusError(404) }), 'later'],
])('a table answers %s with %s', async (_, thrown, expected) => {
  const later = advice({ name: 'later' }).otherwise(from('later'));
  expect((await answerTo(thrown, { advices: [later, table()] })).body.message).toBe(expected);
});

test('a resolver sees every error once, and may decline', async () => {
  const seen = [];
  const storage = resolver({ name: 'storage' }, (error) => {
    seen.push(error.message);
    return findCause(error, Storage) && { status: 507 };
  });
  const statusOf = async (cause) =>
    (await answerTo(new Error('outer', { cause }), { advices: [storage] })).status;
  expect([await statusOf(new DiskFull()), await statusOf(new TypeError())]).toEqual([507, 500]);
  expect(seen).toEqual(['outer', 'outer']);
});

test('two last resorts in one scope stop the start', async () => {
  const advices = [table(), resolver({ name: 'rival', order: 1 }, () => undefined)];
  await expect(answerTo(null, { advices })).rejects.toThrow(
    /table\..* and rival\..* every other error/,
  );
});
