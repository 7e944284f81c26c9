import { once } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { describe, expect, onTestFinished, test } from 'vitest';
import { advice, createServer, errorHandler, errorHandling } from '../../../src/advice/index.js';
import { serve } from '../../support/http.js';
import { eventually } from '../../support/process.js';

const END = 'Host: x\r\nConnection: close\r\n\r\n';
const line = (options) => errorHandler({ reporters: [], ...options });

async function served(server) {
  const client = await serve(server);
  onTestFinished(client.close);
  return client;
}

async function exchange(server, bytes) {
  const { socket, closed } = await (await served(server)).connect();
  socket.write(bytes);
  return (await closed).replace(/^Date:.*/m, '');
}

describe.each([
  [`DELETE /items?id=7 HTTP/1.1\r\nCookie: ${'c'.repeat(20_000)}\r\n${END}`, 431],
  ['DELETE /items HTTP/1.1\r\n\r\n', 400],
  [`DELETE /items HTTP/1.1\r\nExpect: magic\r\n${END}`, 417],
  [`CONNECT x:1 HTTP/1.1\r\n${END}`, 400],
  ['junk\r\n\r\n', 400],
])('a request that Node refuses (%#)', (bytes, status) => {
  const unreachable = () => expect.unreachable('The app was entered.');
  const entered = [];
  const appWithRoutes = () => express().use((req) => unreachable(entered.push(req.url)));

  test.each([
    ['no kernel', (app) => app],
    ['the kernel in a sub-app', (app) => app.use(express().use(line()))],
  ])("gets Node's own answer from an app with %s", async (_, arrange) => {
    const theirs = await exchange(http.createServer(arrange(appWithRoutes())), bytes);
    expect(await exchange(createServer(arrange(appWithRoutes())), bytes)).toBe(theirs);
    expect(entered).toEqual([]);
  });

  test('runs only refusalMiddleware, wherever begin stands', async () => {
    const refusalMiddleware = [(_req, res, next) => res.set('X-Ran', 'yes') && next(), unreachable];
    const errors = errorHandling({ refusalMiddleware });
    const answer = await exchange(
      createServer(appWithRoutes().use(errors.begin, errors.end)),
      bytes,
    );
    expect(answer).toMatch(new RegExp(`^HTTP/1.1 ${status}.*X-Ran: yes.*"requestId"`, 's'));
    expect(entered).toEqual([]);
  });
});

test('a body that arrives after its time is up never reaches the route, even while a handler waits', async () => {
  const seen = [];
  let onAsked;
  const asked = new Promise((resolve) => (onAsked = resolve));
  const slow = advice({ name: 'slow' }).otherwise(() => sleep(200, onAsked()));
  const app = express()
    .post('/', express.json(), () => seen.push('route'))
    .use((error, _req, _res, next) => seen.push(error.type) && next(error))
    .use(line({ advices: [slow] }));
  const { socket, closed } = await (await served(createServer(app, { timeoutMs: 100 }))).connect();
  socket.write(
    'POST / HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n{',
  );
  await asked;
  socket.write('}');
  expect(await closed).toContain('REQUEST_TIMEOUT');
  await eventually(() => expect(seen).toEqual(['request.aborted']));
});

test('a router that is mounted in itself does not stop the search for the kernel', async () => {
  const tree = express.Router();
  const client = await served(createServer(express().use(tree.use('/:id/children', tree), line())));
  expect((await client.raw('junk\r\n\r\n')).body.code).toBe('MALFORMED_REQUEST');
});

test('junk behind a request whose client then leaves does no harm', async () => {
  let onClose;
  const closed = new Promise((resolve) => (onClose = resolve));
  const app = express()
    .get('/', (_req, res) => res.on('close', onClose).write('open'))
    .use(line());
  const client = await served(createServer(app));
  const { socket } = await client.connect();
  socket.write('GET / HTTP/1.1\r\nHost: x\r\n\r\n\x01junk');
  await once(socket, 'data');
  socket.resetAndDestroy();
  await closed;
  expect((await client.get('/nope')).status).toBe(404);
});

test("Node's time limits hold, unless timeoutMs or Node's own options change them", () => {
  const limits = (server) => [server.headersTimeout, server.requestTimeout];
  expect(limits(createServer(express()))).toEqual(limits(http.createServer()));
  expect(limits(createServer(express(), { timeoutMs: 1000 }))).toEqual([1000, 3000]);
  expect(limits(createServer(express(), { timeoutMs: 1000, requestTimeout: 9000 }))).toEqual([
    1000, 9000,
  ]);
});

test("Node's options are passed through", async () => {
  class Marked extends http.IncomingMessage {
    isMarked = true;
  }
  const app = express()
    .get('/', (req, res) => res.json(req.isMarked))
    .use(line());
  const options = { maxHeaderSize: 40_000, requireHostHeader: false, IncomingMessage: Marked };
  const client = await served(createServer(app, options));
  const request = `GET / HTTP/1.1\r\nCookie: ${'c'.repeat(20_000)}\r\nConnection: close\r\n\r\n`;
  expect((await client.raw(request)).body).toBe(true);
});

test('what is added to app.response later reaches sub-apps', async () => {
  const app = express().use(express().get('/', (_req, res) => res.ok()));
  const client = await served(createServer(app));
  app.response.ok = function () {
    this.send('ok');
  };
  expect((await client.get('/')).text).toBe('ok');
});

test('an app that is served and then mounted is still req.app', async () => {
  const app = express().get('/', (req, res) => res.json(req.app === app));
  const alone = await served(createServer(app));
  const mounted = await served(createServer(express().use(app)));
  expect([(await alone.get('/')).body, (await mounted.get('/')).body]).toEqual([true, true]);
});

test.each([
  ['connect', `CONNECT x:1 HTTP/1.1\r\n${END}`, (_req, socket) => socket.end('mine')],
  ['clientError', 'junk\r\n\r\n', (_error, socket) => socket.end('mine')],
  [
    'checkExpectation',
    `GET / HTTP/1.1\r\nExpect: magic\r\n${END}`,
    (req) => req.socket.end('mine'),
  ],
])("the app's own %s listener has the socket to itself", async (event, bytes, listener) => {
  expect(await exchange(createServer(express().use(line())).on(event, listener), bytes)).toBe(
    'mine',
  );
});

test.each([
  ['request', ''],
  ['upgrade', 'Connection: upgrade\r\nUpgrade: x\r\n'],
  ['checkContinue', 'Expect: 100-continue\r\n'],
])("another %s listener gets Node's own request, not Express's", async (event, headers) => {
  const server = createServer(express()).prependListener(event, (req) => {
    req.socket.end(String(Object.getPrototypeOf(req) === http.IncomingMessage.prototype));
  });
  expect(await exchange(server, `GET / HTTP/1.1\r\nHost: x\r\n${headers}\r\n`)).toBe('true');
});
