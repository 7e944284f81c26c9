// What reaches a client, and what the log, of an error that follows Express's conventions.
import fs from 'node:fs';
import { Decimal } from '@prisma/client/runtime/client';
import ejs from 'ejs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  advice,
  defaultReporter,
  defaultStatusOf,
  isSystemFailure,
  StatusError,
} from '../../../src/advice/index.js';
import { adoptingApp, answerTo, throwing } from '../../support/kernel.js';
import { scratchFolder } from '../../support/process.js';

const errorWith = (members) => Object.assign(new Error('Its words'), members);
const httpError = (status, members) =>
  errorWith({ status, statusCode: status, expose: true, ...members });
const answer = async (thrown, options) =>
  (await adoptingApp((app) => app.get('/', throwing(thrown)), options)).get('/');

describe('a field error', () => {
  class User {
    passwordHash = 'hunter2';
  }
  const named = { path: 'email', message: 'Not an address' };
  const errorsFor = async (members) =>
    (await answer(httpError(400, { errors: [{ ...named, ...members }] }))).body.errors;
  const sent = { ...named, field: 'email', code: 'invalid' };

  test('keeps plain data', async () => {
    const params = { limit: 3, allowed: ['a', null, { b: true }], after: new Date(0) };
    expect(await errorsFor({ params })).toEqual([
      { ...sent, params: { ...params, after: '1970-01-01T00:00:00.000Z' } },
    ]);
  });

  test('keeps an object whose JSON is one value, and hands it to a renderer as it is', async () => {
    class Id {
      toJSON = () => 7;
    }
    const values = { limit: new Decimal('1.50'), links: [new URL('https://example.com/')] };
    expect(await errorsFor({ ...values, id: new Id() })).toEqual([
      { ...sent, limit: '1.5', links: ['https://example.com/'], id: 7 },
    ]);
    const errors = [{ ...named, after: new Date(0) }];
    const thrown = errorWith({ status: 422, expose: true, errors });
    const { failure } = await answerTo(thrown, { trustStatus: true });
    expect(failure.details.errors[0].after).toBeInstanceOf(Date);
  });

  test('keeps no record, however deep it is', async () => {
    const members = { instance: new User(), context: { owner: new User(), rows: [new User(), 1] } };
    expect(await errorsFor(members)).toEqual([{ ...sent, context: { rows: [null, 1] } }]);
  });

  test("keeps nothing of a live object, such as an HTTP client's error", async () => {
    const request = new User();
    request.socket = { request };
    expect(await errorsFor({ config: { auth: 'hunter2' }, request })).toEqual([
      { field: 'email', code: 'invalid', message: named.message },
    ]);
  });
});

test.each([
  'authorization',
  'Proxy-Authorization',
  'Cookie',
  'X-API-Key',
  'x-auth-token',
  'user-agent',
])("an error with the request header %s is another service's", async (name) => {
  const headers = { [name]: 'hunter2' };
  for (const response of [
    await answer(errorWith({ statusCode: 403, headers })),
    await answerTo(httpError(403, { headers })),
  ]) {
    expect(response.status).toBe(500);
    expect(JSON.stringify(response.headers)).not.toContain('hunter2');
  }
});

test('a challenge and a cookie that the app sets go out', async () => {
  const headers = {
    'WWW-Authenticate': 'Bearer',
    'Set-Cookie': 'id=; Max-Age=0',
    'X-Auth-Token': 'new',
  };
  expect(await answer(errorWith({ status: 401, headers }))).toMatchObject({
    status: 401,
    headers: { 'www-authenticate': 'Bearer', 'set-cookie': ['id=; Max-Age=0'] },
  });
});

describe('the default log of a 4xx', () => {
  async function printedFor(thrown, { statusSet = 200, handler } = {}) {
    const print = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    onTestFinished(() => print.mockRestore());
    const bugs = [];
    const app = await adoptingApp(
      (plain) => plain.get('/', (_req, res) => throwing(thrown)(res.status(statusSet))),
      {
        advices: handler ? [advice({ name: 'a' }).otherwise(handler)] : [],
        reporters: [defaultReporter, (failure) => bugs.push(isSystemFailure(failure))],
      },
    );
    expect([(await app.get('/')).status, bugs]).toEqual([404, [false]]);
    return print.mock.calls.join();
  }

  test.each([
    ['a bare status', errorWith({ status: 404, password: 'hunter2' }), {}],
    ['an earlier res.status()', errorWith({}), { statusSet: 404 }],
    ['a handler that only picks a page', errorWith({ status: 404 }), { handler: { view: 'x' } }],
  ])('has the message and the stack after %s', async (_, thrown, options) => {
    const printed = await printedFor(thrown, options);
    expect(printed).toMatch(/Error: Its words\n +at .*conventions/);
    expect(printed).not.toContain('hunter2');
  });

  test.each([
    ['a Fault', new StatusError(404), {}],
    ['expose', errorWith({ status: 404, expose: true }), {}],
    ['http-errors', httpError(404, { expose: false }), {}],
    ["a handler's status", errorWith({ status: 404 }), { handler: { status: 404 } }],
    ["a handler's redirect", errorWith({ status: 404 }), { handler: { redirect: '/' } }],
    ["a handler's words", errorWith({}), { statusSet: 404, handler: { message: 'No pet.' } }],
  ])('is silent where %s shows that it was meant', async (_, thrown, options) => {
    expect(await printedFor(thrown, options)).toBe('');
  });
});

test.each([
  ['is missing', undefined],
  ['includes one that is missing', "<%- include('nope') %>"],
  ['does not compile', '<% if ( %>'],
  ['has an open tag', '<%= 1'],
  ['has no engine', '', 'page.nope'],
  ['throws', "<% throw new Error('No.') %>"],
])('after res.status(404), a template that %s is a bug', async (_, template, name = 'page.ejs') => {
  const folder = scratchFolder();
  if (template) fs.writeFileSync(`${folder}/page.ejs`, template);
  const app = await adoptingApp((plain) =>
    plain
      .set('views', folder)
      .engine('ejs', ejs.renderFile)
      .get('/', (_req, res) => res.status(404).render(name)),
  );
  expect([(await app.get('/')).status, app.failures.map(isSystemFailure)]).toEqual([404, [true]]);
});

test.each([
  [errorWith({ statusCode: 403 }), 403],
  [errorWith({ status: 401, response: { status: 401 } }), 500],
  [new Error('Above', { cause: new StatusError(409) }), 409],
])('a handler can ask for the status that it would leave (%#)', async (thrown, status) => {
  const asking = async (_error, { req }) => ({ members: { told: await defaultStatusOf(req) } });
  const { body } = await answer(thrown, { advices: [advice({ name: 'a' }).otherwise(asking)] });
  expect([body.status, body.told]).toEqual([status, status]);
});

test('asking for that status does not run an overridden translation twice', async () => {
  const override = vi.fn(() => ({ status: 422 }));
  const asking = async (_error, { req }) => ({ members: { told: await defaultStatusOf(req) } });
  const { body } = await answer(httpError(409), {
    advices: [advice({ name: 'a' }).otherwise(asking)],
    translations: { httpError: override },
  });
  expect([body.status, body.told, override.mock.calls.length]).toEqual([422, 422, 1]);
});
