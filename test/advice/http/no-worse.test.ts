import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { expect, test } from 'vitest';
import {
  advice,
  controller,
  errorHandler,
  isSystemFailure,
  StatusError,
  withHandlers,
} from '../../../src/advice/index.js';
import {
  adoptingApp,
  answerTo,
  from,
  IS_EXPRESS_4,
  kernelApp,
  throwing,
} from '../../support/kernel.js';
import { BROWSER, PROBLEM } from '../../support/http.js';
import { ROOT } from '../../support/process.js';

const errorWith = (members, options) => Object.assign(new Error('Its words', options), members);
const answer = async (thrown, options, headers) =>
  (await adoptingApp((app) => app.get('/', throwing(thrown)), options)).get('/', headers);
const ok = (_req, res) => res.send('ok');

test('a forgotten return after next(error) sends neither its data nor its cookie', async () => {
  const careless = (_req, res, next) => {
    next(new StatusError(401));
    res.cookie('session', 'secret').json('secret');
  };
  const advices = [advice({ name: 'slow' }).otherwise(() => sleep(5))];
  for (const app of [
    await adoptingApp((plain) => plain.set('env', 'test').get('/', careless)),
    await adoptingApp((plain) => plain.get('/', careless), { advices }),
    await kernelApp({ controllers: [controller({ name: 'c' }).get('/', careless)] }),
  ]) {
    const response = await app.get('/');
    expect(response.body.status).toBe(401);
    expect(JSON.stringify(response)).not.toContain('secret');
  }
});

test('a route may still answer after a plain next()', async () => {
  const app = await adoptingApp((plain) =>
    plain.get('/', (req, res, next) => ok(req, res, next())),
  );
  expect((await app.get('/')).text).toBe('ok');
});

test("a second error does not bring out Express's stack page", async () => {
  const twice = (_req, _res, next) => throwing(new TypeError())(next(new StatusError(404)));
  const advices = [advice({ name: 'slow' }).otherwise(() => sleep(50))];
  const app = await adoptingApp((plain) => plain.set('env', 'test').get('/', twice), { advices });
  expect((await app.get('/')).body.status).toBe(404);
});

test("a controller's second error does not overtake its first", async () => {
  const twice = (_req, _res, next) => throwing(new TypeError())(next(new StatusError(404)));
  const advices = [advice({ name: 'slow' }).otherwise(() => sleep(50))];
  const app = await kernelApp({
    advices,
    controllers: [controller({ name: 'c' }).get('/', twice)],
  });
  expect((await app.get('/')).body.status).toBe(404);
  expect(app.failures.map(({ delivery }) => delivery)).toEqual(['sent', 'unsent']);
});

test("an SDK's error stays a 500 in the http-errors shape, and so does wrapped middleware's", async () => {
  const sdk = errorWith({ status: 401, statusCode: 401, expose: true, headers: { date: 'now' } });
  const boom = errorWith({ isBoom: true, output: { statusCode: 401 } });
  for (const thrown of [sdk, new Error('Ours', { cause: boom })])
    expect([(await answer(thrown)).status, (await answerTo(thrown)).status]).toEqual([500, 500]);
});

test("the thrown error's status beats its cause's", async () => {
  expect((await answer(errorWith({ status: 503 }, { cause: new StatusError(404) }))).status).toBe(
    503,
  );
});

test('an exposed error keeps a numeric code and the members of its errors, and a declaring class sends none', async () => {
  const errors = [{ pointer: '/age', detail: 'Too low', min: 1 }];
  expect(
    (await answer(errorWith({ status: 422, expose: true, code: 1001, errors }))).body,
  ).toMatchObject({
    code: '1001',
    errors: [{ ...errors[0], field: '/age', message: 'Too low' }],
  });
  class OrmError extends Error {
    static declares = { status: 409 };
    errors = errors;
  }
  expect((await answer(new OrmError())).body).not.toHaveProperty('errors');
});

test("a bug after res.status(404) is reported, under the app's own request id", async () => {
  const buggy = (req, res) => res.set('X-Request-Id', 'mine').status(404).json(req.no.name);
  const app = await adoptingApp((plain) => plain.get('/', buggy));
  expect((await app.get('/')).body).toMatchObject({ status: 404, requestId: 'mine' });
  expect(app.failures.map(isSystemFailure)).toEqual([true]);
});

test('OPTIONS knows wildcard routes, and a sub-app its own', async () => {
  const sub = express().put('/x', ok).use(errorHandler());
  const app = await adoptingApp((plain) =>
    plain.use('/api', sub).put(IS_EXPRESS_4 ? '/*' : '/*any', ok),
  );
  for (const path of ['/x', '/api/x'])
    expect((await app.send('OPTIONS', path)).headers.allow).toBe('OPTIONS, PUT');
});

test("a router's handlers do not answer for a later route, once its own error is swallowed", async () => {
  const router = express.Router().get('/', throwing(new Error()));
  const app = await adoptingApp((plain) =>
    plain
      .use(withHandlers(router, (own) => own.on(Error, from('stale'))))
      .use((_error, _req, _res, next) => next())
      .get('/', throwing(new Error())),
  );
  expect((await app.get('/')).status).toBe(500);
});

test.each([
  [{ status: 404 }, 'Its words'],
  [{ statusCode: 422 }, 'Its words'],
  [{ status: 404, expose: false }, 'Not Found.'],
  [{ status: 503 }, 'Service Unavailable.'],
  [{ status: 401, response: { status: 401 } }, 'Something went wrong on our side.'],
])('under trustMessage, an error with %j says: %s', async (members, message) => {
  expect((await answer(errorWith(members), { trustMessage: true })).body.message).toBe(message);
});

test('trustMessage without trustStatus stops the program at start', () => {
  expect(() => errorHandler({ trustMessage: true, trustStatus: false })).toThrow('trustStatus');
});

test.each([{}, BROWSER, PROBLEM])('an error for %j has nosniff', async (headers) => {
  expect((await answer(new Error(), {}, headers)).headers['x-content-type-options']).toBe(
    'nosniff',
  );
});

test('a wrapper of res.render that drops the callback does not stop the page', async () => {
  const app = await adoptingApp((plain) =>
    plain
      .set('views', `${ROOT}/views`)
      .set('view engine', 'ejs')
      .engine('ejs', (_file, _model, done) => done(null, 'Mine'))
      .use((_req, res, next) => {
        const render = res.render.bind(res);
        res.render = (view, model) => render(view, model);
        next();
      }),
  );
  expect(await app.get('/', BROWSER)).toMatchObject({ status: 404, text: 'Mine' });
});
