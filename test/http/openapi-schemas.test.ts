import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import * as fields from '../../src/http/binding/fields.js';
import { patchOf } from '../../src/http/binding/patch.js';
import { timestamp } from '../../src/http/openapi/schemas.js';
import { startApp } from '../support/app.js';
import { appEditedWith } from '../support/edited-app.js';

const create = await appEditedWith({
  'export const catalogue': `import { bindJson } from './http/binding/bind.js';
    import { restController } from './http/rest.js';
    const toJson = (body) => JSON.stringify(body, (_, value) => typeof value === 'bigint' ? Number(value) : value);
    features.push({ create: ({ settings: { operation } }) => operation ? {
      api: { tag: 'Things', operations: { 'post /api/things': { id: 'addThing', ...operation } } },
      controllers: [restController({ name: 'things' })
        .post('/things', async (req, res) => res.type('json').send(toJson(await bindJson(req, operation.body))))],
    } : {} });`,
});
const stock = await startApp();

/** Starts the app with one more operation, which answers with the body that it has read. */
async function appWith(operation) {
  const app = await stock.variant({}, ({ settings, ...parts }) =>
    create({ ...parts, settings: { ...settings, operation } }),
  );
  const { paths, components } = (await app.get('/openapi.json')).body;
  const { schema } = paths['/api/things'].post.requestBody.content['application/json'];
  const answer = paths['/api/things'].post.responses[200].content?.['application/json'].schema;
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  return {
    schema,
    isDocumented: ajv.compile({ ...schema, components }),
    isDocumentedAnswer: answer && ajv.compile({ ...answer, components }),
    send: (body) => app.post('/api/things', body),
    warnings: app.logs.filter(({ level }) => level === 40).map(({ msg }) => msg),
  };
}

describe('null', () => {
  const FIELDS = {
    text: [fields.text('A', 9, 'a'), 'a'],
    identifier: [fields.identifier('A', 9, 'a'), 'a'],
    prose: [fields.prose('A', 9, 'a'), 'a'],
    amount: [fields.amount('A'), 1.5],
    optionalDate: [fields.optionalDate('A'), '2027-03-01'],
    wholeNumber: [fields.wholeNumber('A', 1), 2],
    choice: [fields.choice('A', ['x', 'y']), 'x'],
    id: [fields.id, 7],
  };

  test.each(Object.keys(FIELDS))('is documented for %s where it is read', async (name) => {
    const [field, value] = FIELDS[name];
    const named = field.meta({ id: 'Named' });
    const shape = {
      bare: field,
      optional: field.optional(),
      nullable: field.nullable(),
      nullish: field.nullish(),
      described: field.nullish().describe('Words.'),
      defaulted: field.nullable().default(null),
      union: field.or(z.null()),
      lazy: z.lazy(() => field).nullable(),
      namedFirst: named.nullable(),
      named,
      namedAgain: named.nullable(),
    };
    const full = Object.fromEntries(Object.keys(shape).map((key) => [key, value]));
    for (const body of [z.object(shape), patchOf(z.object(shape))]) {
      const { isDocumented, send } = await appWith({ body });
      expect(isDocumented(full)).toBe(true);
      for (const key of Object.keys(shape)) {
        const answer = await send({ ...full, [key]: null });
        const isRead = answer.status === 200 && answer.body[key] === null;
        expect(isDocumented({ ...full, [key]: null }), key).toBe(isRead);
        expect(isDocumented({ ...full, [key]: [] }), key).toBe(false);
      }
    }
  });

  test("is documented without running an owner's refinement", async () => {
    const seen = [];
    const price = fields
      .amount('A')
      .nullable()
      .refine((value) => seen.push(value));
    const { isDocumented } = await appWith({ body: z.object({ price }) });
    expect([isDocumented({ price: null }), seen]).toEqual([true, []]);
  });

  test('is documented for a timestamp, a named object, and the items of a list', async () => {
    const author = z.object({ name: z.string() }).meta({ id: 'Author' });
    const list = z.array(fields.amount('A').nullable());
    const body = z.object({ at: timestamp.nullable(), author, editor: author.nullable(), list });
    const { isDocumented } = await appWith({ body });
    const thing = { at: null, author: { name: 'Ann' }, editor: null, list: [1, null] };
    expect([isDocumented(thing), isDocumented({ ...thing, author: null })]).toEqual([true, false]);
  });
});

describe('a pipe', () => {
  const email = z
    .string()
    .transform((text) => text || null)
    .pipe(z.email().nullable());
  const count = z.string().transform(Number).pipe(z.int());

  test('offers null in a request only where its input reads that', async () => {
    const shape = {
      email,
      wrapped: email.nullable(),
      afterField: fields.text('A', 9, 'a').pipe(z.string().nullable()),
      nullableField: fields
        .text('A', 9, 'a')
        .nullable()
        .transform((text) => text),
      preprocessed: z.preprocess((value) => value, fields.text('A', 9, 'a').nullable()),
    };
    const full = Object.fromEntries(Object.keys(shape).map((key) => [key, 'a@b.de']));
    for (const body of [z.object(shape).meta({ id: 'Thing' }), patchOf(z.object(shape))]) {
      const { isDocumented, send } = await appWith({ body });
      const read = [];
      for (const key of Object.keys(shape)) {
        const isRead = (await send({ ...full, [key]: null })).status === 200;
        expect(isDocumented({ ...full, [key]: null }), key).toBe(isRead);
        if (isRead) read.push(key);
      }
      expect(read).toEqual(['wrapped', 'nullableField', 'preprocessed']);
    }
  });

  test('is its input in a request, and its output in a response', async () => {
    const inner = z.object({ email, count: count.optional(), list: z.array(count) });
    const { isDocumented, isDocumentedAnswer, send } = await appWith({
      body: z.object({ inner }).meta({ id: 'ThingInput' }),
      returns: z.object({ inner }).meta({ id: 'Thing' }),
    });
    const sent = { inner: { email: '', count: '2', list: ['3'] } };
    const { body } = await send(sent);
    expect(body).toEqual({ inner: { email: null, count: 2, list: [3] } });
    expect([isDocumented(sent), isDocumented(body)]).toEqual([true, false]);
    expect([isDocumentedAnswer(sent), isDocumentedAnswer(body)]).toEqual([false, true]);
  });

  test('leaves an object in a response open to more members', async () => {
    const returns = z.union([count, z.object({ a: z.int() })]);
    const { isDocumentedAnswer } = await appWith({ body: z.object({}), returns });
    expect([{ a: 1, b: 2 }, { b: 2 }].map((answer) => isDocumentedAnswer(answer))).toEqual([
      true,
      false,
    ]);
  });

  test('keeps its input in a response where its output cannot be described', async () => {
    const body = z.object({
      day: z.iso.date().pipe(z.coerce.date()),
      loud: z.string().transform((text) => text.toUpperCase()),
      own: z.string().pipe(z.custom()),
      named: z.string().pipe(z.string().meta({ id: 'Named' })),
    });
    const { isDocumentedAnswer, send } = await appWith({ body, returns: body });
    const answer = (await send({ day: '2027-03-01', loud: 'a', own: 'b', named: 'c' })).body;
    expect(isDocumentedAnswer(answer)).toBe(true);
    for (const key of Object.keys(answer))
      expect(isDocumentedAnswer({ ...answer, [key]: null }), key).toBe(false);
  });

  test('under an id that both share, is its input, and null if either end has that', async () => {
    const contact = z.object({ email, count }).meta({ id: 'Contact' });
    const { isDocumented, isDocumentedAnswer } = await appWith({
      body: z.object({ contact }),
      returns: z.object({ contact }),
    });
    expect(isDocumented({ contact: { email: '', count: '2' } })).toBe(true);
    expect(isDocumentedAnswer({ contact: { email: null, count: '2' } })).toBe(true);
  });
});

describe('a schema that contains itself', () => {
  const byGetter = z.object({
    get children() {
      return z.array(byGetter);
    },
  });
  const byLazy = z.lazy(() => z.object({ children: z.array(byLazy) }));
  const madeAnew = () =>
    z.object({ children: z.array(z.lazy(madeAnew)), twin: z.lazy(madeAnew).optional() });
  const tree = { children: [{ children: [] }] };

  test.each([
    ['z.json()', z.json()],
    ['an optional z.json()', z.json().optional()],
    ['z.json() with an id', z.json().meta({ id: 'Json' })],
    ['a getter', byGetter],
    ['z.lazy', byLazy],
    ['a function that makes it anew', madeAnew()],
  ])('by %s is any value, with one warning', async (_how, part) => {
    const body = z.object({ part, count: z.int() }).meta({ id: 'Thing' });
    const { isDocumented, send, warnings } = await appWith({ body, returns: z.object({ part }) });
    expect(warnings).toEqual([expect.stringMatching(/post \/api\/things.*\.meta\(\{ id/)]);
    expect((await send({ part: tree, count: 1 })).body).toEqual({ part: tree, count: 1 });
    expect(isDocumented({ part: tree, count: 1 })).toBe(true);
    expect(isDocumented({ part: { children: ['text', null] }, count: 1 })).toBe(true);
    expect(isDocumented({ part: tree, count: 'one' })).toBe(false);
  });

  test('may be the whole body, or in a query', async () => {
    const query = z.object({ filter: z.json() });
    const { schema, warnings } = await appWith({ body: byGetter, query });
    expect([schema, warnings.length]).toEqual([{}, 1]);
  });

  test('is described in full, with no warning, after the remedies', async () => {
    const node = z
      .object({
        get children() {
          return list;
        },
      })
      .meta({ id: 'Node' });
    const list = z.array(node);
    const data = z.record(z.string(), z.json().meta({ type: 'object' }));
    const body = z.object({ list, data, rest: z.unknown() });
    const { isDocumented, warnings } = await appWith({ body });
    expect(warnings).toEqual([]);
    expect(isDocumented({ list: [tree], data: { a: {} }, rest: 1 })).toBe(true);
    expect(isDocumented({ list: [{ children: [{ children: 1 }] }], data: {} })).toBe(false);
    expect(isDocumented({ list: [], data: { a: null } })).toBe(false);
  });
});

test('the encoded side of a codec describes what z.encode gives', async () => {
  const price = z.codec(z.string(), z.number(), {
    decode: Number,
    encode: (number) => number.toFixed(2),
  });
  const returns = z.object({ price: price.in });
  const operation = { body: z.object({}), returns };
  const app = await stock.variant({}, ({ settings, ...parts }) =>
    create({ ...parts, settings: { ...settings, operation } }),
  );
  const { responses } = (await app.get('/openapi.json')).body.paths['/api/things'].post;
  expect(responses[200].content['application/json'].schema.properties.price.type).toBe(
    typeof z.encode(price, 12.5),
  );
});
