import fs from 'node:fs';
import ejs from 'ejs';
import express from 'express';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { z } from 'zod';
import {
  advice,
  controller,
  errorHandler,
  errorHandling,
  Fault,
  StatusError,
  validate,
  validateAsync,
  withHandlers,
} from '../../src/advice/index.js';
import { BROWSER } from '../support/http.js';
import {
  adoptingApp,
  answerTo,
  failing,
  from,
  IS_EXPRESS_4,
  kernelApp,
  throwing,
} from '../support/kernel.js';
import { ROOT, scratchFolder } from '../support/process.js';

const errorWith = (members) => Object.assign(new Error('Its words'), members);
const answer = async (thrown, options, headers) =>
  (await adoptingApp((app) => app.get('/', throwing(thrown)), options)).get('/', headers);
const ok = (_req, res) => res.send('ok');

describe("Express's conventions", () => {
  test.each([
    [errorWith({ status: 404 }), 404],
    [errorWith({ statusCode: 409, status: 'fail' }), 409],
    [errorWith({ status: 503, expose: true }), 503],
    [errorWith({ status: 403, expose: false, code: 'EACCES' }), 403],
    [{ status: 422, message: 'Its words' }, 422],
    [errorWith({ status: 408, headers: { Connection: 'close' } }), 408],
    [errorWith({ status: 404, res: Object.create(express.response) }), 404],
    [errorWith({ status: 302 }), 500],
    [new Error('Its words', { cause: errorWith({ status: 404 }) }), 500],
  ])('case %# gets its status, and keeps its words to itself', async (thrown, status) => {
    const response = await answer(thrown);
    expect(response.status).toBe(status);
    expect(response.text).not.toMatch(/Its words|EACCES/);
  });

  test.each([
    [[{ field: 'age', code: 'young', message: 'Too young' }], 'young'],
    [[{ path: ['age'], msg: 'Too young' }], 'invalid'],
    [{ age: ['Too young'] }, 'invalid'],
  ])('an exposed 4xx keeps its message, code, headers and the errors %j', async (errors, code) => {
    const headers = { 'Retry-After': 5 };
    expect(
      await answer(errorWith({ status: 422, expose: true, code: 'MINE', errors, headers })),
    ).toMatchObject({
      headers: { 'retry-after': '5' },
      body: {
        status: 422,
        code: 'MINE',
        message: 'Its words',
        errors: [{ field: 'age', code, message: 'Too young' }],
      },
    });
  });

  test.each([
    [404, new Error('Its words'), 404],
    [404, errorWith({ status: 410 }), 410],
    [201, new Error('Its words'), 500],
  ])(
    'res.status(%i) before the throw counts only as Express has it (%#)',
    async (set, thrown, status) => {
      const app = await adoptingApp((plain) =>
        plain.get('/', (_req, res) => throwing(thrown)(res.status(set))),
      );
      expect((await app.get('/')).status).toBe(status);
    },
  );

  test('trustStatus turns them on and off under either entry point', async () => {
    const thrown = errorWith({ status: 404 });
    expect((await answer(thrown, { trustStatus: false })).status).toBe(500);
    expect((await answerTo(thrown, { trustStatus: true })).status).toBe(404);
  });
});

test('with no begin, what is not valid HTTP is answered, and reaches no route', async () => {
  const route = vi.fn(ok);
  const app = await adoptingApp((plain) =>
    plain.delete('/', route).post('/', express.json(), route),
  );
  const chunked = 'Content-Type: application/json\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n';
  for (const request of [
    'DELETE / HTTP/1.1\r\nHost: x\r\nbad header\r\n\r\n',
    'DELETE / HTTP/1.1\r\nConnection: close\r\n\r\n',
    `POST / HTTP/1.1\r\nHost: x\r\n${chunked}`,
  ])
    expect((await app.raw(request)).body.code).toBe('MALFORMED_REQUEST');
  expect(route).not.toHaveBeenCalled();
});

test.each([
  ['options', ''],
  ['options', '/api'],
  ['get', ''],
])('a blanket %s route under "%s" does not make an unknown path a 405', async (method, prefix) => {
  const pattern = prefix + (IS_EXPRESS_4 ? '/*' : '/{*any}');
  const app = await adoptingApp((plain) => plain.post('/api/real', ok)[method](pattern, ok));
  expect((await app.delete('/api/nope')).status).toBe(404);
  expect((await app.delete('/api/real')).status).toBe(405);
});

test('middleware after begin still runs for a broken percent sign', async () => {
  const cors = (_req, res, next) => next(void res.set('Access-Control-Allow-Origin', '*'));
  const app = await kernelApp({ setUp: (plain) => plain.use(cors).get('/posts/:id', ok) });
  for (const path of ['/%', '/posts/%'])
    expect(await app.get(path)).toMatchObject({
      body: { code: 'MALFORMED_REQUEST' },
      headers: { 'access-control-allow-origin': '*' },
    });
});

test('next() after the response has begun leaves it alone', async () => {
  const stream = (_req, res, next) => {
    res.write('a');
    next();
    setTimeout(() => res.end('b'), 30);
  };
  const app = await adoptingApp((plain) => plain.get('/', stream));
  expect([(await app.get('/')).text, app.failures]).toEqual(['ab', []]);
});

describe('errors of other makes', () => {
  test('one whose message is an object meets its handler', async () => {
    class Odd extends Error {
      message = { text: 'inside' };
    }
    const advices = [advice({ name: 'a' }).on(Odd, (error) => from(error.message.text))];
    expect((await answerTo(new Odd(), { advices, includeTrace: 'always' })).body.message).toBe(
      'inside',
    );
  });

  test('a StatusError from a second copy of the kernel keeps its answer', async () => {
    const second = await import(`${ROOT}/dist/advice/index.js`);
    expect(second.StatusError).not.toBe(StatusError);
    const { body } = await answerTo(new second.StatusError(404, 'No pet.'));
    expect(body).toMatchObject({ status: 404, message: 'No pet.' });
  });

  test('a ZodError, whose class is not among its prototypes, meets its handler before one for Error', async () => {
    const advices = [advice({ name: 'a' }).on(Error, from('any')).on(z.ZodError, from('zod'))];
    const app = await adoptingApp((plain) => plain.get('/', () => z.string().parse(1)), {
      advices,
    });
    expect([(await app.get('/')).body.message, (await app.get('/nope')).body.message]).toEqual([
      'zod',
      'any',
    ]);
  });

  test('declares works on a class that is no Fault', async () => {
    class Plain extends Error {
      static declares = { status: 402, code: 'PAY' };
    }
    expect((await answerTo(new Plain('Pay up.'))).body).toMatchObject({
      status: 402,
      code: 'PAY',
      message: 'Pay up.',
    });
  });

  test("an AggregateError's parts are printed, even if it holds itself", async () => {
    const thrown = new AggregateError([new Error('refused ::1', { cause: new Error('below') })]);
    thrown.errors.push(thrown);
    const print = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    onTestFinished(() => print.mockRestore());
    await answer(thrown, { reporters: undefined });
    expect(print.mock.calls[0][0]).toMatch(/\[0\] Error: refused ::1.*Caused by: Error: below/s);
  });
});

test('a Fault has status and statusCode, unless its subclass has its own', () => {
  class Closed extends Fault {
    constructor() {
      super('Closed.', { status: 409 });
      this.status = 'CLOSED';
    }
  }
  const read = ({ status, statusCode }) => [status, statusCode];
  expect([new StatusError(404), new Closed(), new Fault()].map(read)).toEqual([
    [404, 404],
    ['CLOSED', 409],
    [undefined, undefined],
  ]);
});

test.each([
  [undefined, 'RangeError'],
  ['route', 'RangeError'],
  [new RangeError(), 'mine'],
])("a controller's action can call next(%s)", async (signal, expected) => {
  const first = controller({ name: 'first' })
    .on(RangeError, from('mine'))
    .get('/', (_req, _res, next) => void setImmediate(next, signal));
  const errors = errorHandling({
    advices: [advice({ name: 'global' }).otherwise((error) => from(error.name))],
  });
  const app = await kernelApp({
    setUp(plain) {
      errors.mount(plain, [first]);
      plain.get('/', throwing(new RangeError())).use(errors.end);
    },
  });
  expect((await app.get('/')).body.message).toBe(expected);
});

test.each([
  ['/users/7/pets/1', 'pets'],
  ['/USERS/me/pets', 'me'],
  ['/users/me/pets/typed', 'pets'],
  ['/users/7', undefined],
  ['/users//pets', undefined],
])('a prefix may have parameters: %s is answered by %s', async (path, expected) => {
  const advices = [
    advice({ name: 'pets', order: 2, appliesTo: { prefixes: ['/users/:id/pets'] } }).on(
      Error,
      from('pets'),
    ),
    advice({ name: 'me', order: 1, appliesTo: { prefixes: ['/users/me'] } }).on(
      RangeError,
      from('me'),
    ),
  ];
  const fail = (req) => throwing(req.path.endsWith('typed') ? new TypeError() : new RangeError())();
  const { body } = await (await adoptingApp((app) => app.use(fail), { advices })).get(path);
  expect(body.status === 400 ? body.message : undefined).toBe(expected);
});

test.each([
  ['no class', () => advice({ name: 'a' }).on([], from('wrong'))],
  ['an undefined class', () => advice({ name: 'a' }).on([undefined], from('wrong'))],
  ['a function that is no class', () => advice({ name: 'a' }).on(() => 1, from('wrong'))],
  [
    'a wildcard prefix',
    () => advice({ name: 'a', appliesTo: { prefixes: ['/x/*'] } }).on(Error, from('wrong')),
  ],
  ['an empty scope', () => advice({ name: 'a', appliesTo: {} }).on(Error, from('wrong'))],
  ['a timeout with no begin', () => errorHandler({ timeoutMs: 1 }) && advice({ name: 'a' })],
])('%s gets a warning at start, and is no catch-all', async (_, make) => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const advices = [make()];
  expect(warn).toHaveBeenCalledOnce();
  expect((await answerTo(new Error(), { advices })).status).toBe(500);
});

test('an async schema needs validateAsync, and is told so', async () => {
  const schema = z.string().refine(async (name) => name !== 'taken', 'Taken.');
  expect(await validateAsync(schema, 'free')).toBe('free');
  await expect(validateAsync(schema, 'taken')).rejects.toMatchObject({
    status: 400,
    message: 'Taken.',
  });
  expect(() => validate(schema, 'free')).toThrow('Use validateAsync');
});

test("a router's handlers come before the advices, innermost first, and see only its own errors", async () => {
  const inner = withHandlers(express.Router(), (own) => own.on(RangeError, from('inner')));
  inner.get('/range', throwing(new RangeError())).get('/type', throwing(new TypeError()));
  const outer = express
    .Router()
    .use('/inner', inner)
    .get('/inner/after', throwing(new RangeError()));
  const app = await adoptingApp(
    (plain) =>
      plain
        .use(withHandlers(outer, (own) => own.on(Error, from('outer'))))
        .get('/later', throwing(new RangeError())),
    { advices: [advice({ name: 'global', order: -1 }).on(RangeError, from('global'))] },
  );
  const said = [];
  for (const path of ['/inner/range', '/inner/type', '/inner/after', '/later'])
    said.push((await app.get(path)).body.message);
  expect(said).toEqual(['inner', 'outer', 'outer', 'global']);
  expect([(await app.get('/nope')).status, (await app.post('/inner/range')).status]).toEqual([
    404, 405,
  ]);
});

describe('pages', () => {
  const ORDER = [
    'mine/404.ejs',
    '404.html',
    'mine/4xx.ejs',
    '4xx.html',
    'mine/error.ejs',
    'error.html',
  ];

  test.each(ORDER)("are tried in Spring Boot's order: %s", async (expected) => {
    const folder = scratchFolder();
    fs.mkdirSync(`${folder}/mine`);
    for (const name of ORDER.slice(ORDER.indexOf(expected)))
      fs.writeFileSync(`${folder}/${name}`, name);
    const setUp = (app) =>
      app.set('views', folder).set('view engine', 'ejs').engine('ejs', ejs.renderFile);
    const app = await adoptingApp(setUp, { views: 'mine', staticPages: folder });
    expect((await app.get('/nope', BROWSER)).text).toBe(expected);
  });

  test('can be static files, with no view engine', async () => {
    const staticPages = scratchFolder();
    expect(() => errorHandler({ staticPages })).toThrow('has no page such as 404.html');
    fs.writeFileSync(`${staticPages}/5xx.html`, 'Sorry');
    expect(await answer(new Error(), { staticPages }, BROWSER)).toMatchObject({
      status: 500,
      text: 'Sorry',
    });
    expect((await answer(new StatusError(409), { staticPages }, BROWSER)).view).toBe('built-in');
  });

  test('the built-in one has nosniff and a policy, unless the app set its own', async () => {
    expect((await answer(new Error(), {}, BROWSER)).headers).toMatchObject({
      'x-content-type-options': 'nosniff',
      'content-security-policy': expect.stringMatching(/^default-src 'none'; style-src 'sha256-/),
    });
    const setUp = (app) =>
      app.use((_req, res, next) => next(void res.set('Content-Security-Policy', 'sandbox')));
    const app = await kernelApp({ setUp, controllers: [failing(new Error())] });
    expect((await app.get('/', BROWSER)).headers['content-security-policy']).toBe('sandbox');
  });
});
