// The options of the kernel and its server, as release 7b7f042 documents. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import express from 'express';
import * as k from 'faultline/advice';

const servers: Server[] = [];
async function serve(app: express.Express): Promise<string> {
  const options: k.ServerOptions = { timeoutMs: 5000, maxHeaderSize: 8000 };
  const server = k.createServer(app, options).listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const trusting = await serve(
  express()
    .use((req, res, next) => {
      const routes: k.MatchingRoute[] = k.matchingRoutes(req);
      res.set('X-Routes', String(routes.length));
      next();
    })
    .get('/gone', () => {
      throw Object.assign(new Error('Sold.'), { status: 410 });
    })
    .get('/set', (_req, res) => {
      k.setFlash(res, 'Saved.');
      res.end();
    })
    .get('/take', (req, res) => res.json(k.takeFlash(req, res)))
    .use(
      k.errorHandler({
        trustMessage: true,
        methodNotAllowed: false,
        refusalMiddleware: [(_req, res, next) => next(void res.set('X-Refused', 'yes'))],
      }),
    ),
);

const gone = await fetch(`${trusting}/gone`);
assert.equal(gone.headers.get('x-routes'), '1');
assert.equal(((await gone.json()) as k.ErrorDetails).message, 'Sold.');
const wrongMethod = await fetch(`${trusting}/gone`, { method: 'PUT' });
assert.deepEqual([wrongMethod.status, wrongMethod.headers.get('x-routes')], [404, '0']);

const [cookie = ''] = (await fetch(`${trusting}/set`)).headers.get('set-cookie')?.split(';') ?? [];
assert.equal(await (await fetch(`${trusting}/take`, { headers: { cookie } })).json(), 'Saved.');

const [refused] = (await once(get(trusting, { headers: { expect: 'tea' } }), 'response')) as [
  IncomingMessage,
];
assert.deepEqual([refused.statusCode, refused.headers['x-refused']], [417, 'yes']);
assert.equal(k.ExpectationFailed.declares.code, 'EXPECTATION_FAILED');
assert.equal((await fetch(trusting, { headers: { cookie: 'c'.repeat(9000) } })).status, 431);

const late = await serve(
  express()
    .use(k.errorHandler({ handleUnmatched: false }))
    .get('/late', (_req, res) => res.send('Here.')),
);
assert.equal(await (await fetch(`${late}/late`)).text(), 'Here.');

for (const server of servers) server.close().closeAllConnections();
console.log('The program still works.');
