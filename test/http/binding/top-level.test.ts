import { expect, test, vi } from 'vitest';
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

test.each([
  ['strict', z.strictObject],
  ['loose', z.looseObject],
  ['catchall', (shape) => z.object(shape).catchall(t)],
])('a %s object is read as a plain one, with one warning', async (name, make) => {
  const log = { warn: vi.fn() };
  const read = (req) => bindJson(Object.assign(req, { log }), make({ [name]: t }));
  for (const more of ['a', 'b'])
    expect(await outcomeOf(read, { json: { [name]: 'x', more } })).toEqual({ [name]: 'x' });
  expect(log.warn.mock.calls).toEqual([[expect.stringContaining(`names (${name})`)]]);
});
