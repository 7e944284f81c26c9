// If one of these fails after an upgrade, Express has changed. Mend the file that the test names.
import http from 'node:http';
import express from 'express';
import { expect, onTestFinished, test } from 'vitest';
import { aroundRouter } from '../../../src/advice/express-internals/dispatch.js';
import { expressClasses } from '../../../src/advice/express-internals/prototypes.js';
import { middlewareOf, routesAt } from '../../../src/advice/express-internals/routes.js';
import { silence } from '../../../src/advice/express-internals/silence.js';
import { isMissingTemplate } from '../../../src/advice/express-internals/templates.js';
import { isExpress4 } from '../../../src/advice/express-internals/version.js';
import { serve } from '../../support/http.js';

const ok = (_req, res) => res.send('ok');

async function get(app, options = {}) {
  const client = await serve(http.createServer(options, app));
  onTestFinished(client.close);
  return client.get('/');
}

test('version.ts: only Express 4 has app.lazyrouter', () => {
  // Version 5 removed app.del.
  expect(isExpress4(express())).toBe('del' in express());
});

test("routes.ts: a router's layers show its routes, their methods and the paths that they match", () => {
  const app = express().use('/a/:id', express.Router().put('/b', ok).all('/c', ok));
  app.get(isExpress4(app) ? '/d/*' : '/d/*rest', ok);
  expect(routesAt(app, '/a/1/b')).toMatchObject([{ methods: ['PUT'], takesEveryMethod: false }]);
  expect(routesAt(app, '/a/1/c')).toMatchObject([{ methods: [], takesEveryMethod: true }]);
  expect(routesAt(app, '/d/e')).toMatchObject([{ isWildcard: true, isFallback: false }]);
  expect(routesAt(app, '/a/1')).toEqual([]);
  const route = app.route('/f').get(ok);
  expect(routesAt(app, '/f')[0].route).toBe(route);
});

test('routes.ts: a layer keeps its middleware as it was given', () => {
  expect(middlewareOf(express().use(express.Router().use(ok))).at(-1)).toBe(ok);
});

test('dispatch.ts: a request enters and leaves a router through router.handle', async () => {
  const seen = [];
  const router = express.Router().get('/', (_req, _res, next) => next('failed'));
  aroundRouter(
    router,
    ({ url }) =>
      (error) =>
        seen.push(url, error),
  );
  await get(express().use(router, (_error, req, res, _next) => ok(req, res)));
  expect(seen).toEqual(['/', 'failed']);
});

test('prototypes.ts: a request gets app.request as its prototype, and a response app.response', async () => {
  const app = express().use((req, res) =>
    res.json([
      Object.getPrototypeOf(req) === app.request,
      Object.getPrototypeOf(res) === app.response,
    ]),
  );
  expect((await get(app)).body).toEqual([true, true]);
  expect((await get(app, expressClasses(app))).body).toEqual([true, true]);
});

test("silence.ts: all of Express's ways to answer go through the methods that are replaced", async () => {
  const { status, headers, text } = await get(
    express().use((_req, res) => {
      const unsilence = silence(res);
      res.cookie('a', 'secret').append('Link', 'secret').attachment('secret').json('secret');
      res.redirect('/secret');
      res.sendStatus(204);
      unsilence();
      res.status(200).end('ok');
    }),
  );
  expect([status, text]).toEqual([200, 'ok']);
  expect(JSON.stringify(headers)).not.toContain('secret');
});

test('templates.ts: the error for a missing template has the view that was sought', async () => {
  const app = express().engine('txt', ok).set('view engine', 'txt');
  const error = await new Promise((resolve) => app.render('absent', resolve));
  expect([isMissingTemplate(error, 'absent'), isMissingTemplate(error, 'other')]).toEqual([
    true,
    false,
  ]);
});
