import express from 'express';
import { describe, expect, test } from 'vitest';
import { errorHandler, errorHandling, StatusError } from '../../../src/advice/index.js';
import { adoptingApp, IS_EXPRESS_4, kernelApp, throwing } from '../../support/kernel.js';

const ok = (_req, res) => res.send('ok');

function withRouters() {
  const lines = express.Router().put('/:line', ok);
  const orders = express.Router().get('/', ok).post('/', ok).use('/:id/lines', lines);
  const setUp = (app) =>
    app
      .use('/orders', orders)
      .delete('/orders', ok)
      .get('/maybe', (_req, _res, next) => next());
  return kernelApp({ setUp });
}

test.each([
  ['PATCH', '/orders', 'DELETE, GET, HEAD, OPTIONS, POST'],
  ['PATCH', '/ORDERS/', 'DELETE, GET, HEAD, OPTIONS, POST'],
  ['GET', '/orders/1/lines/2?x=1', 'OPTIONS, PUT'],
])('%s %s is a 405 that allows %s', async (method, path, allow) => {
  const { body, headers } = await (await withRouters()).send(method, path);
  expect([body.status, body.code, headers.allow]).toEqual([405, 'METHOD_NOT_ALLOWED', allow]);
});

test.each(['/nope', '/orders/1', '/ordersx', '/maybe'])('%s is a 404', async (path) => {
  const { body } = await (await withRouters()).get(`${path}?secret=1`);
  expect(body).toMatchObject({ code: 'ROUTE_NOT_FOUND', path, details: `uri=${path}` });
});

test('OPTIONS lists the methods of a path that exists', async () => {
  const app = await withRouters();
  const { status, headers } = await app.send('OPTIONS', '/maybe');
  expect([status, headers.allow]).toEqual([204, 'GET, HEAD, OPTIONS']);
  expect((await app.send('OPTIONS', '/nope')).status).toBe(404);
});

test('the kernel can serve one router alone', async () => {
  const api = express.Router().get('/orders', ok).use(errorHandling().end);
  const app = await kernelApp({ setUp: (plain) => plain.use('/api', api) });
  expect((await app.post('/api/orders')).status).toBe(405);
});

describe('with a route for all methods that passes the request on', () => {
  const setHeaders = (_req, res, next) => res.set('Access-Control-Allow-Origin', '*') && next();

  describe.each(['/users/:id', IS_EXPRESS_4 ? '/*' : '/*any'])('at %s', (path) => {
    const start = () => adoptingApp((app) => app.all(path, setHeaders).put('/users/:id', ok));

    test("a preflight gets Express's own 200", async () => {
      expect(await (await start()).send('OPTIONS', '/users/1')).toMatchObject({
        status: 200,
        headers: { allow: 'PUT', 'access-control-allow-origin': '*' },
      });
    });

    test('Allow lists only the real methods', async () => {
      expect((await (await start()).get('/users/1')).headers.allow).toBe('OPTIONS, PUT');
    });
  });
});

test('OPTIONS is still answered after the request has passed an app inside a router', async () => {
  const app = await adoptingApp((plain) =>
    plain.use(express.Router().use(express())).get('/a', ok),
  );
  expect((await app.send('OPTIONS', '/a')).status).toBe(IS_EXPRESS_4 ? 204 : 200);
});

test.each(['POST', 'OPTIONS', 'GET'])(
  'methodNotAllowed: false keeps a hidden router hidden from %s',
  async (method) => {
    const hidden = express
      .Router()
      .use((_req, _res, next) => next('router'))
      .get('/admin', ok);
    const app = await adoptingApp((plain) => plain.use(hidden), { methodNotAllowed: false });
    const { body, headers } = await app.send(method, '/admin');
    expect([body.code, headers.allow]).toEqual(['ROUTE_NOT_FOUND', undefined]);
  },
);

test("handleUnmatched: false lets a request go on to the parent's later routes", async () => {
  const sub = express()
    .get('/gone', throwing(new StatusError(410)))
    .use(errorHandler({ handleUnmatched: false }));
  const app = await adoptingApp((plain) => plain.use(sub).get('/later', ok));
  expect((await app.get('/later')).text).toBe('ok');
  expect([(await app.get('/gone')).body.status, app.failures]).toEqual([410, []]);
});
