import express from 'express';
import { expect, test } from 'vitest';
import { errorHandling } from '../../../src/advice/index.js';
import { kernelApp } from '../../support/kernel.js';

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
