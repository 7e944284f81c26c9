import multer from 'multer-for-tests';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { bindForm, bindJson, bindQuery } from '../../../src/http/binding/bind.js';
import { choice, optionalDate, text } from '../../../src/http/binding/fields.js';
import { bound, outcomeOf } from './outcome.js';

const t = text('T', 20, 'x');

test.each([{}, { t: ' ', s: null }])(
  'exactOptional and exactPartial let %j through',
  async (sent) => {
    const whole = z.object({ t, s: z.string(), due: optionalDate('Due') });
    expect(await bound(whole.exactPartial(), sent)).toStrictEqual({});
    expect(await bound(z.object({ t: t.exactOptional() }), sent)).toStrictEqual({});
  },
);

test.each([
  [z.array(t), ['a']],
  [
    z
      .array(choice('C', ['A']))
      .max(3)
      .default([]),
    ['A'],
  ],
  [z.array(z.string()).nullish(), ['a']],
  [z.array(t).transform((list) => list.length), 1],
  [z.union([z.string(), z.array(t)]), 'a'],
  [z.preprocess((one) => [one, one], z.array(t)), ['a', 'a']],
])(
  'one value in a form or a query is a list, unless its schema takes text (%#)',
  async (tags, value) => {
    const schema = z.object({ tags });
    const expected = { tags: value };
    expect(await outcomeOf((req) => bindForm(req, schema), { form: { tags: 'a' } })).toEqual(
      expected,
    );
    expect(await outcomeOf((req) => bindQuery(req, schema), { query: 'tags=a' })).toEqual(expected);
  },
);

test('a fallback around exactOptional still applies', async () => {
  expect(await bound(z.object({ t: t.exactOptional().catch('c') }), {})).toEqual({ t: 'c' });
});

test('in JSON, one value is no list', async () => {
  expect(await bound(z.object({ tags: z.array(t) }), { tags: 'a' })).toEqual(['tags:invalid_type']);
});

test('a long list is refused by its max alone', async () => {
  const schema = z.object({ lines: z.array(z.object({ t })).max(100) });
  expect(await bound(schema, { lines: Array(5000).fill({}) })).toEqual(['lines:too_big']);
});

const HIDDEN = { _key: 'k', _version: '1-1', _shown: 't:x', _choice_t: 'mine' };

test.each([
  ['object', z.object({ t }), { t: 'x' }],
  ['strictObject', z.strictObject({ t }), ['body:unrecognized_keys']],
  ['looseObject', z.looseObject({ t }), { t: 'x', more: ' 7 ' }],
  ['catchall', z.object({ t }).catchall(t), { t: 'x', more: '7' }],
  ['catchall that refuses', z.object({ t }).catchall(z.email()), ['more:invalid_format']],
])(
  "each binder heeds a %s, and a form's hidden fields are no unknown members",
  async (_, schema, expected) => {
    const outcomes = async (sent) => [
      await outcomeOf((req) => bindJson(req, schema), { json: sent }),
      await outcomeOf((req) => bindForm(req, schema), { form: { ...HIDDEN, ...sent } }),
      await outcomeOf((req) => bindQuery(req, schema), { query: `${new URLSearchParams(sent)}&` }),
    ];
    expect(await outcomes({ t: ' x ', more: ' 7 ' })).toEqual(Array(3).fill(expected));
    expect(await outcomes({ t: 'x' })).toEqual(Array(3).fill({ t: 'x' }));
  },
);

test('an unknown member called __proto__ changes no prototype', async () => {
  const json = JSON.parse('{ "__proto__": { "isAdmin": true } }');
  const read = async (req) => ({
    isAdmin: (await bindJson(req, z.looseObject({}))).isAdmin ?? false,
  });
  expect(await outcomeOf(read, { json })).toEqual({ isAdmin: false });
});

test.each([
  ['tags', z.strictObject({ tags: z.array(t) }), { tags: ['a', 'b'] }],
  ['tags[]', z.strictObject({ 'tags[]': z.array(t) }), { 'tags[]': ['a', 'b'] }],
  ['tags', z.looseObject({}), { tags: ['a', 'b'] }],
  ['tags', z.strictObject({}), ['body:unrecognized_keys']],
])('a list %s that multer has read is one member (%#)', async (name, schema, expected) => {
  const part = (value) =>
    `--B\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
  const headers = { 'content-type': 'multipart/form-data; boundary=B' };
  async function read(req) {
    await new Promise((resolve) => multer().none()(req, req.res, resolve));
    return bindForm(req, schema);
  }
  expect(await outcomeOf(read, { body: `${part('a')}${part('b')}--B--\r\n`, headers })).toEqual(
    expected,
  );
});
