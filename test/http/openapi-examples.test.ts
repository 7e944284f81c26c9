import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Fault, ValidationFailed } from '../../src/advice/index.js';
import { bindId, bindJson, bindQuery } from '../../src/http/binding/bind.js';
import { field } from '../../src/http/binding/field.js';
import { text } from '../../src/http/binding/fields.js';
import { pageQuery } from '../../src/http/binding/page-query.js';
import { restController } from '../../src/http/rest.js';
import { startApp } from '../support/app.js';
import { appEditedWith } from '../support/edited-app.js';
import { JSON_TYPE } from '../support/http.js';
import { examplesIn, expectExampleToBeSent } from '../support/openapi.js';

const create = await appEditedWith({
  'export const catalogue': 'features.push({ create: ({ settings }) => settings.parts ?? {} });',
});
const stock = await startApp();

/** Starts the app with one more operation. */
async function appWith(operation, action, { path = '/things', env = {}, errorExamples } = {}) {
  const operations = { [`post /api${path}`]: { id: 'addThing', ...operation } };
  const parts = {
    api: { tag: 'Things', operations, errorExamples },
    controllers: [restController({ name: 'things' }).post(path, action)],
  };
  const app = await stock.variant(env, ({ settings, ...rest }) =>
    create({ ...rest, settings: { ...settings, parts } }),
  );
  const document = (await app.get('/openapi.json')).body;
  const template = `/api${path.replace(/:(\w+)/g, '{$1}')}`;
  return {
    app,
    document,
    shown: (status) =>
      examplesIn(
        document,
        document.paths[template].post.responses[status].content['application/json'],
      ),
    expectSent: (code, { at = '/api/things', headers, ...options } = {}) =>
      expectExampleToBeSent(document, `post ${template}`, code, (accept) =>
        app.send('POST', at, { ...options, headers: { ...headers, ...accept } }),
      ),
  };
}

function errorClass(declares) {
  return class extends Fault {
    static declares = { meaning: 'What it means.', remedy: 'What to do.', ...declares };
  };
}

const throwing = (error) => () => {
  throw error;
};

test('each error response has an example for each code, in both formats, which fits its schema', async () => {
  const throws = [errorClass({ status: 499, code: 'card/declined ü' })];
  const { document } = await appWith({ throws }, () => undefined);
  const ajv = addFormats(new Ajv2020({ strict: false }));
  ajv.addSchema({ components: document.components }, 'api');
  const errors = Object.values(document.paths)
    .flatMap(Object.values)
    .flatMap(({ responses }) => Object.entries(responses).filter(([status]) => status >= '400'));
  expect(errors.map(([status]) => status)).toContain('499');

  for (const [, { content }] of errors) {
    for (const format of [content['application/json'], content['application/problem+json']]) {
      const [{ $ref }, own] = format.schema.allOf;
      const examples = examplesIn(document, format);
      expect(own.properties.status.type).toBe('integer');
      expect(Object.keys(examples).sort()).toEqual(own.properties.code.enum.toSorted());
      for (const [code, example] of Object.entries(examples)) {
        expect(example.code).toBe(code);
        for (const part of [`api${$ref}`, own])
          expect(ajv.validate(part, example), ajv.errorsText()).toBe(true);
      }
    }
  }
  for (const name of Object.keys(document.components.examples)) expect(name).toMatch(/^[\w.-]+$/);
});

describe('the example is what the app sends', () => {
  const body = z.object({ name: text('Name', 9, 'a') });

  test.each([
    ['VALIDATION_FAILED', { json: {} }],
    ['MALFORMED_BODY', { body: '{', headers: JSON_TYPE }],
    ['UNSUPPORTED_MEDIA_TYPE', { body: 'a', headers: { 'content-type': 'text/plain' } }],
    ['PAYLOAD_TOO_LARGE', { json: 'a'.repeat(2 ** 20) }],
    ['FORBIDDEN', { headers: { origin: 'null' } }],
    ['EXPECTATION_FAILED', { headers: { expect: 'more' } }],
    ['UNAUTHORIZED', {}, { ADMIN_TOKEN: 'secret' }],
    ['INTERNAL_ERROR', { json: { name: 'a' } }],
  ])('for %s', async (code, request, env = {}) => {
    const action = async (req) => (await bindJson(req, body)).no.such.member;
    await (await appWith({ body }, action, { env })).expectSent(code, request);
  });

  test('for a wrong id, and a wrong query', async () => {
    const byId = await appWith({}, (req) => bindId(req, 'shopId'), { path: '/things/:shopId' });
    await byId.expectSent('VALIDATION_FAILED', { at: '/api/things/abc' });
    const query = pageQuery(['id']);
    const byQuery = await appWith({ query }, (req) => bindQuery(req, query));
    await byQuery.expectSent('VALIDATION_FAILED', { at: '/api/things?pageNo=abc' });
  });

  test('for a body with no field of ours', async () => {
    const plain = z.object({ name: z.string(), count: z.int() });
    const { expectSent } = await appWith({ body: plain }, (req) => bindJson(req, plain));
    await expectSent('VALIDATION_FAILED', { json: [] });
  });
});

describe("an owner's error", () => {
  test.each([
    ['a 4xx with a message', { status: 402, code: 'NO_MONEY', message: 'Pay first.' }],
    ['a status with no name', { status: 499, code: 'card/declined', message: 'Declined.' }],
    ['a 5xx with a message', { status: 502, code: 'BANK_DOWN', message: 'The bank is down.' }],
    ['a 5xx with none', { status: 502, code: 'BANK_DOWN' }],
  ])('is shown as it is sent: %s', async (_kind, declares) => {
    const Own = errorClass(declares);
    const { expectSent } = await appWith({ throws: [Own] }, throwing(new Own()));
    await expectSent(declares.code);
  });

  test('shows its meaning if it declares no message, and its constructor is not run', async () => {
    let runs = 0;
    class Own extends errorClass({ status: 402, code: 'NO_MONEY' }) {
      constructor(account) {
        runs += 1;
        super(account.name);
      }
    }
    class Heir extends Own {}
    const { shown } = await appWith({ throws: [Own, Heir] }, () => undefined);
    expect(Object.values(shown(402))).toMatchObject([{ message: 'What it means.' }]);
    expect(runs).toBe(0);
  });

  test('is shown as `errorExamples` has it, but a 5xx keeps its message hidden', async () => {
    const errors = [{ field: 'card', code: 'expired', message: 'It has expired.' }];
    for (const status of [402, 502]) {
      const Own = errorClass({ status, code: 'OWN' });
      const error = new Own('Card 7 failed.', { errors });
      const errorExamples = [error];
      const { expectSent } = await appWith({ throws: [Own] }, throwing(error), { errorExamples });
      await expectSent('OWN');
    }
  });

  test('keeps its own example if it shares a code with an error of another status', async () => {
    const Own = errorClass({ status: 422, code: ValidationFailed.declares.code, message: 'No.' });
    const body = z.object({ name: text('Name', 9, 'a') });
    const { expectSent } = await appWith({ body, throws: [Own] }, throwing(new Own()));
    await expectSent('VALIDATION_FAILED');
  });
});

test.each(['query', 'body'])(
  "no example comes from running an owner's code in a %s",
  async (part) => {
    const seen = [];
    const note = (value) => seen.push(value);
    const schema = z.object({
      refined: text('Name', 9, 'a').refine(note),
      transformed: text('Name', 9, 'a').transform(note).meta({ type: 'string' }),
      own: field('Own', note, { type: 'string' }, { clean: note }),
    });
    const { shown } = await appWith({ [part]: schema }, () => undefined);
    const named = shown(400).VALIDATION_FAILED.errors.map((error) => error.field);
    expect([named, seen]).toEqual([[part === 'query' ? 'refined' : 'own'], []]);
  },
);

test.each([
  ['body', z.array(z.string())],
  ['query', z.object({ name: z.string() }).transform(({ name }) => name)],
])('a %s that is no plain object has an example too', async (part, schema) => {
  const { shown } = await appWith({ [part]: schema }, () => undefined);
  expect(shown(400).VALIDATION_FAILED.errors).toHaveLength(1);
});
