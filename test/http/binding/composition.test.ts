// A field means the same wherever zod lets it stand.
import express from 'express';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { validate } from '../../../src/advice/index.js';
import { bindForm, bindJson } from '../../../src/http/binding/bind.js';
import { optionalDate, prose, text, wholeNumber } from '../../../src/http/binding/fields.js';
import { readJson } from '../../../src/http/binding/json.js';
import { kernelApp } from '../../support/kernel.js';
import { bound, outcomeOf } from './outcome.js';

const t = text('T', 20, 'x');
const p = prose('P', 99, 'x');
const due = optionalDate('Due');

const inObject = (v) => ({ a: { v } });
/** Each has the shape around a field, the same around a value, and the value's path. */
const PLACES = {
  'at the top': [(v) => ({ v }), (v) => ({ v }), 'v'],
  'in an object': [(v) => ({ a: z.object({ v }) }), inObject, 'a.v'],
  'in a lazy object': [(v) => ({ a: z.lazy(() => z.object({ v })) }), inObject, 'a.v'],
  'in a record': [(v) => ({ a: z.record(z.string(), v) }), inObject, 'a.v'],
  'in an array': [(v) => ({ a: z.array(v) }), (v) => ({ a: [v] }), 'a.0'],
  'in a list that a transform has made': [
    (v) => ({
      a: z.preprocess((one) => Object.values(one), z.array(v)).transform(([v]) => ({ v })),
    }),
    inObject,
    'a.0',
  ],
  'in a union of objects': [
    (v) => ({ a: z.array(z.discriminatedUnion('k', [z.object({ k: z.literal(1), v })])) }),
    (v) => ({ a: [{ k: 1, v }] }),
    'a.0.v',
  ],
};
const REQUIRED = Symbol();

describe.each(Object.entries(PLACES))('%s', (_, [shapeWith, around, path]) => {
  test.each([
    ['text', t, ' e\u0301 ', 'é'],
    ['text', t, ' \u200B', REQUIRED],
    ['text', t, null, REQUIRED],
    ['nullable text', t.nullable(), ' ', null],
    ['nullable text', z.nullish(t), null, null],
    ['optional text', t.optional(), ' ', undefined],
    ['optional text', z.optional(t), null, undefined],
    ['text with a default', t.default('usual'), '', 'usual'],
    ['text or a number', z.union([t, z.number()]).optional(), '', undefined],
    ['optional prose', p.optional(), '    code\r\n', '    code\n'],
    ['checked prose', p.refine(Boolean).transform(String).nullable(), ' a ', ' a '],
    ['text or null', z.union([t, z.null()]), ' ', null],
    ['optional text with a fallback', t.optional().catch('bad'), '', undefined],
    ['text or a literal null', t.or(z.literal(null)).optional(), null, null],
    ['text piped onwards', t.pipe(z.string().nullable()).optional(), '', undefined],
    ['a whole number', wholeNumber('N', 1).optional(), ' 7 ', 7],
    ['a date', due.optional(), ' ', null],
    ['a converted date', due.transform(String).optional(), '', 'null'],
    ['a date in the pattern', due.optional(), ' 03/04/2027', '2027-03-04'],
  ])('%s reads its value (%#)', async (_name, field, sent, value) => {
    const rules = { trim: true, datePattern: 'MM/dd/yyyy' };
    const result = await bound(z.object(shapeWith(field)), around(sent), rules);
    const expected = value === REQUIRED ? [`${path}:required`] : around(value);
    expect(result).toEqual(expected);
  });

  test('the rules can turn trimming off', async () => {
    expect(await bound(z.object(shapeWith(t)), around(' x '), {})).toEqual(around(' x '));
  });
});

test('a partial schema leaves out what was left out, and a whole one clears the date', async () => {
  const whole = z.object({ t, due, bio: t.optional() });
  const sent = { t: 'x', bio: ' ' };
  expect(await bound(whole, sent)).toStrictEqual({ t: 'x', due: null });
  expect(await bound(whole.partial(), sent)).toStrictEqual({ t: 'x' });
  expect(await bound(z.object({ a: whole.partial() }), { a: sent })).toStrictEqual({
    a: { t: 'x' },
  });
});

test.each([
  [z.union([z.object({ t, u: t.optional() }), z.object({})]), { t: 'x', u: '' }, { t: 'x' }],
  [z.array(t.nullable()).catch([]), ['x', ''], ['x', null]],
  [z.object({ n: wholeNumber('N', 1).default(5) }).partial(), {}, { n: 5 }],
  [
    z
      .object({ t })
      .partial()
      .transform((patch) => Object.keys(patch)),
    { t: '' },
    [],
  ],
])('a blank costs nothing of what stands around it (%#)', async (a, sent, expected) => {
  expect(await bound(z.object({ a }), { a: sent })).toStrictEqual({ a: expected });
});

test('a schema may contain itself, and its defaults are made anew each time', async () => {
  let count = 0;
  const tree = z.discriminatedUnion('k', [
    z.object({
      k: z.literal(1),
      t: t.default(() => String((count += 1))),
      get below() {
        return tree.optional();
      },
    }),
  ]);
  const sent = { tree: { k: 1, t: ' ', below: { k: 1 } } };
  expect(await bound(z.object({ tree }), sent)).toEqual({
    tree: { k: 1, t: '1', below: { k: 1, t: '2' } },
  });
});

test.each([
  [(self) => z.lazy(() => z.record(z.string(), self().nullable())), { k: { j: null } }],
  [(self) => z.record(z.string(), z.lazy(self).optional()), { k: {} }],
  [(self) => z.union([t, z.array(z.lazy(self).nullable())]), ['x', [null]]],
  [
    (self) =>
      z.union([
        z.array(t),
        z
          .string()
          .transform((one) => [one])
          .pipe(z.lazy(self)),
      ]),
    ['x'],
  ],
])('it may do so with no object in between (%#)', async (make, a) => {
  const recursive = make(() => recursive);
  expect(await bound(z.object({ a: recursive.optional() }), { a })).toEqual({ a });
});

test('a blank in a form clears a field that accepts null', async () => {
  const schema = z.object({ t, bio: t.nullable() }).partial();
  const read = (req) => bindForm(req, schema);
  expect(await outcomeOf(read, { form: { t: '', bio: '' } })).toStrictEqual({ bio: null });
});

test.each([
  [z.string(), ' x ', { s: 'x' }],
  [z.string(), ' ', ['s:required']],
  [z.string().nullable(), null, { s: null }],
  [z.string().nullable().transform(String), '', { s: 'null' }],
  [z.coerce.number().optional(), '', {}],
  [
    z.preprocess((s) => (s === undefined ? null : Number(s)), z.number().nullable()),
    '',
    { s: null },
  ],
  [z.coerce.boolean(), undefined, { s: false }],
  [z.preprocess((s) => (s === undefined ? [] : s.split(',')), z.array(t)), null, { s: [] }],
  [z.object({ exact: z.string() }), { exact: ' ' }, { s: { exact: ' ' } }],
])('a plain schema is cleaned at the top level only (%#)', async (s, sent, expected) => {
  expect(await bound(z.object({ s }), { s: sent, unknown: 1 })).toStrictEqual(expected);
});

test('the body that express.json() parsed is not changed', async () => {
  const schema = z.object({ a: z.object({ t: t.nullable() }) });
  const action = async (req, res) => res.json([await bindJson(req, schema), req.body]);
  const app = await kernelApp({ setUp: (plain) => plain.post('/', express.json(), action) });
  const sent = { a: { t: ' ' } };
  expect((await app.post('/', sent)).body).toEqual([{ a: { t: null } }, sent]);
});

test('validate and readJson read a value exactly', async () => {
  const json = { password: ' e\u0301 ' };
  const read = async (req) => validate(z.object({ password: z.string() }), await readJson(req));
  expect(await outcomeOf(read, { json })).toEqual(json);
});
