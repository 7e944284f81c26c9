// Packages that share an app or a server with the kernel must work as they do without it.
import { once } from 'node:events';
import fs from 'node:fs';
import http2 from 'node:http2';
import { text } from 'node:stream/consumers';
import { NotFound } from '@feathersjs/errors';
import express5 from 'express';
import express4 from 'express4';
import layouts from 'express-ejs-layouts';
import expressWs from 'express-ws';
import http2Express from 'http2-express';
import nunjucks from 'nunjucks';
import Primus from 'primus';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { createServer, errorHandler, errorHandling, RequestTimeout } from '../src/advice/index.js';
import { BROWSER, serve } from '../test/support/http.js';
import { ROOT, scratchFolder } from '../test/support/process.js';
import { exampleUnder } from '../test/support/project.js';
import ejs from 'ejs';

async function served(server) {
  const client = await serve(server);
  onTestFinished(client.close);
  return client;
}

function viewsWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files))
    fs.writeFileSync(`${folder}/${name}`, content);
  return folder;
}

async function openSocket(client, path) {
  const socket = new WebSocket(client.url.replace('http', 'ws') + path);
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return socket;
}

describe.each([
  [5, express5],
  [4, express4],
])('on Express %i', (_, express) => {
  async function notFoundPage(app) {
    const failures = [];
    app.use(errorHandler({ reporters: [(failure) => failures.push(failure)] }));
    const { status, text, view } = await (await served(createServer(app))).get('/nope', BROWSER);
    return { status, text, view, mishaps: failures[0].mishaps.length };
  }

  function withNunjucks(files) {
    const app = express().set('view engine', 'njk');
    nunjucks.configure(viewsWith(files), { express: app });
    return app;
  }

  test('nunjucks renders error.njk, and a missing page is no failure', async () => {
    const own = await notFoundPage(withNunjucks({ 'error.njk': 'Mine: {{ error.status }}' }));
    expect(own).toMatchObject({ status: 404, text: 'Mine: 404', mishaps: 0 });
    expect(await notFoundPage(withNunjucks({}))).toMatchObject({ view: 'built-in', mishaps: 0 });
  });

  test('a nunjucks page whose layout is missing is reported', async () => {
    const app = withNunjucks({ 'error.njk': '{% extends "absent.njk" %}' });
    expect(await notFoundPage(app)).toMatchObject({ view: 'built-in', mishaps: 1 });
  });

  test('express-ejs-layouts puts the page in its layout', async () => {
    const views = viewsWith({
      'layout.ejs': '<main><%- body %></main>',
      '404.ejs': '<%= error.code %>',
    });
    const app = express()
      .engine('ejs', ejs.renderFile)
      .set('view engine', 'ejs')
      .set('views', views);
    expect(await notFoundPage(app.use(layouts))).toMatchObject({
      status: 404,
      text: '<main>ROUTE_NOT_FOUND</main>',
    });
  });

  test.each([undefined, new Error('Late')])(
    'an express-ws socket stays open after next(%s)',
    async (error) => {
      const app = express();
      const server = createServer(app);
      expressWs(app, server);
      app.ws('/echo', (socket, _req, next) => {
        socket.on('message', (message) => socket.send(message));
        next(error);
      });
      const reporter = vi.fn();
      app.use(errorHandler({ reporters: [reporter] }));
      const client = await served(server);
      const socket = await openSocket(client, '/echo');
      for (const word of ['one', 'two']) {
        socket.send(word);
        const [answer] = await Promise.race([once(socket, 'message'), once(socket, 'close')]);
        expect(String(answer)).toBe(word);
      }
      expect(reporter).toHaveBeenCalledTimes(error ? 1 : 0);
      await once(await openSocket(client, '/nope'), 'close');
    },
  );

  test('Primus shares the server', async () => {
    const server = createServer(express().use(errorHandler()));
    const primus = new Primus(server, { transformer: 'websockets' });
    const connected = once(primus, 'connection');
    const client = await served(server);
    await openSocket(client, '/primus?room=7');
    expect((await connected)[0].query).toEqual({ room: '7' });
    expect((await client.get('/primus/spec')).body.transformer).toBe('websockets');
    expect((await client.get('/nope')).body.code).toBe('ROUTE_NOT_FOUND');
  });

  test('HTTP/2 gets its errors, and Node has nothing to warn of', async () => {
    const warn = vi.spyOn(process, 'emitWarning');
    onTestFinished(() => warn.mockRestore());
    const app = http2Express(express).get('/slow', (_req, _res, next) =>
      next(new RequestTimeout()),
    );
    const server = http2.createServer(app.use(errorHandler())).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const session = http2.connect(`http://127.0.0.1:${server.address().port}`);
    onTestFinished(() => session.close(() => server.close()));
    const statusOf = async (path) =>
      JSON.parse(await text(session.request({ ':path': path }))).status;
    expect([await statusOf('/nope'), await statusOf('/slow')]).toEqual([404, 408]);
    expect(warn).not.toHaveBeenCalled();
  });

  test('under HTTP/2, other requests do not keep a stalled upload from its deadline', async () => {
    const { begin, end } = errorHandling({ timeoutMs: 500 });
    const app = http2Express(express)
      .use(begin)
      .post('/', (req) => req.resume());
    const server = http2.createServer(app.use(end)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const session = http2.connect(`http://127.0.0.1:${server.address().port}`);
    const others = setInterval(() => session.request({ ':path': '/nope' }).resume(), 20);
    const upload = session.request({ ':method': 'POST', 'content-length': 999 }).resume();
    onTestFinished(() => {
      clearInterval(others);
      upload.close();
      session.close(() => server.close());
    });
    upload.write('Half');
    expect((await once(upload, 'response'))[0][':status']).toBe(408);
  }, 10_000);
});

test("the guide's advice keeps the status of a Feathers error", async () => {
  const file = `${scratchFolder()}/feathers.mjs`;
  const code = exampleUnder('Other frameworks').code;
  fs.symlinkSync(`${ROOT}/compat/node_modules`, file.replace('feathers.mjs', 'node_modules'));
  fs.writeFileSync(file, code.replace('faultline-advice', `${ROOT}/src/advice/index.ts`));
  const { feathers } = await import(file);
  const app = express5().get('/', (_req, _res, next) => next(new NotFound('No such pet.')));
  const client = await served(createServer(app.use(errorHandler({ advices: [feathers] }))));
  expect((await client.get('/')).body).toMatchObject({ status: 404, message: 'No such pet.' });
});
