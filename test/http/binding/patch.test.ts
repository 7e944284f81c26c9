import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { validate } from '../../../src/advice/index.js';
import { bindForm } from '../../../src/http/binding/bind.js';
import { optionalDate, prose, text, wholeNumber } from '../../../src/http/binding/fields.js';
import { patchOf } from '../../../src/http/binding/patch.js';
import { openApiDocument } from '../../../src/http/openapi/document.js';
import { restController } from '../../../src/http/rest.js';
import { bound, outcomeOf } from './outcome.js';

const t = text('T', 20, 'x');

/** Each has a member, a value for it, what that is read as, and whether it can be cleared. */
const MEMBERS = {
  text: [t, ' a ', 'a', false],
  'optional text': [t.optional(), 'a', 'a', false],
  'nullable text': [t.nullable(), 'a', 'a', true],
  'nullish prose': [prose('P', 20, 'x').nullish(), ' a\r\n', ' a\n', true],
  'a number with a default': [wholeNumber('N', 0).default(0), '7', 7, false],
  'a checked default': [z.int().default(1).refine(Boolean), 7, 7, false],
  'a prefault': [t.prefault('usual'), 'a', 'a', false],
  'nullable text with a default': [t.nullable().default('usual'), 'a', 'a', true],
  'a date': [optionalDate('D'), '1 March 2027', '2027-03-01', true],
  'a plain string': [z.string(), 'a', 'a', false],
  'a plain optional string': [z.string().optional(), 'a', 'a', false],
  'a plain nullable string': [z.string().nullable(), 'a', 'a', true],
  'a coerced number': [z.coerce.number(), '0', 0, false],
  'null turned into nothing': [t.nullish().transform((v) => v ?? undefined), 'a', 'a', false],
  'a fallback': [z.int().catch(5), 7, 7, false],
  'a list with a default': [z.array(t).default([]), [' a '], ['a'], false],
  'an object': [z.object({ t, u: t.default('usual') }), { t: 'a' }, { t: 'a', u: 'usual' }, false],
};

describe.each([
  ['at the top', (patch) => patch, (value) => value, 'v'],
  ['nested', (user) => z.object({ user }), (user) => ({ user }), 'user.v'],
])('%s', (_, place, around, path) => {
  test.each(Object.keys(MEMBERS))('a PATCH of %s', async (name) => {
    const [v, sent, read, isClearable] = MEMBERS[name];
    const schema = place(patchOf(z.object({ v, other: t })));
    const patched = (members) => bound(schema, around(members));
    expect(await patched({ other: 'x' })).toStrictEqual(around({ other: 'x' }));
    expect(await patched({ v: sent })).toStrictEqual(around({ v: read }));
    for (const blank of [null, '', ' \u200B']) {
      expect(await patched({ v: blank })).toStrictEqual(
        isClearable ? around({ v: null }) : [`${path}:required`],
      );
    }
  });
});

test('a wrong value is refused as in a create, by the checks around a default too', async () => {
  const create = z.object({ t, n: z.int().default(1).refine(Boolean) });
  const sent = { t: 'x'.repeat(21), n: 0 };
  expect(await bound(patchOf(create), sent)).toEqual(['t:too_long', 'n:custom']);
});

test('it reads a form, and works with validate', async () => {
  const patch = patchOf(z.object({ t, bio: t.nullable(), tags: z.array(t), s: z.string() }));
  const form = { bio: '', tags: 'a', s: ' x ' };
  expect(await outcomeOf((req) => bindForm(req, patch), { form })).toStrictEqual({
    bio: null,
    tags: ['a'],
    s: 'x',
  });
  expect(validate(patch, { bio: ' ' })).toStrictEqual({ bio: null });
});

test("an object's refinement is not dropped in silence", () => {
  expect(() => patchOf(z.object({ t }).refine(Boolean))).toThrow('no refinement');
});

test('the OpenAPI document shows its members as optional, with no default', () => {
  const create = z
    .object({ t, n: z.int().default(1), s: z.string().nullable() })
    .meta({ id: 'Create' });
  const operations = { 'patch /api/a': { id: 'a', summary: 'a', body: patchOf(create) } };
  const routes = restController({ name: 'a' }).patch('/a', () => undefined);
  const { paths } = JSON.parse(
    JSON.stringify(openApiDocument([{ tag: 'A', operations }], [routes], console)),
  );
  expect(paths['/api/a'].patch.requestBody.content['application/json'].schema).toEqual({
    type: 'object',
    properties: {
      t: { type: 'string', minLength: 1, maxLength: 20, example: 'x' },
      n: { type: 'integer' },
      s: { type: ['string', 'null'] },
    },
  });
});
