import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { serve } from '../../support/http.js';
import { adoptingApp } from '../../support/kernel.js';
import { eventually, scratchFolder } from '../../support/process.js';

async function* endless() {
  for (;;) yield await sleep(1, crypto.getRandomValues(Buffer.alloc(60_000)));
}

function largeFile() {
  const file = `${scratchFolder()}/large`;
  fs.writeFileSync(file, '');
  fs.truncateSync(file, 100_000_000);
  return file;
}

/** Runs a route that fails, and gives what the reporters were told. */
async function failuresOf(route, leave, { startsAtOnce = true } = {}) {
  let thrown;
  const app = await adoptingApp((routes) =>
    routes.get('/', (_req, res, next) => {
      if (startsAtOnce) res.flushHeaders();
      route(res).catch((error) => next((thrown = error)));
    }),
  );
  const { socket } = await app.connect();
  socket.write('GET / HTTP/1.1\r\nHost: x\r\n\r\n');
  await once(socket, 'data');
  leave?.(socket);
  await eventually(() => expect(thrown).toBeDefined());
  await app.get('/nope');
  return app.failures.slice(0, -1).map(({ details }) => details.status);
}

const other = await serve(http.createServer((_req, res) => pipeline(endless, res).catch(String)));
afterAll(other.close);

/** Sends the start of a body, and then nothing, so that a fetch is waiting when it is aborted. */
const stalling = await serve(http.createServer((_req, res) => res.write('start')));
afterAll(stalling.close);

/** Passes a fetched body on, and aborts the fetch when the client leaves. */
async function relay(res, { abortsPipeline = false } = {}) {
  const leaving = new AbortController();
  const { signal } = leaving;
  res.on('close', () => leaving.abort());
  const fetched = await fetch(stalling.url, { signal });
  res.flushHeaders();
  await pipeline(fetched.body, res, abortsPipeline ? { signal } : {});
}

const DOWNLOADS = {
  "another server's response": async (res) => {
    const [source] = await once(http.get(other.url), 'response');
    await pipeline(source, res);
  },
  pipeline: (res) => pipeline(Readable.from(endless()), res),
  'a pipeline through gzip': (res) => pipeline(endless, createGzip(), res),
  'a pipeline that begins too late': (res) =>
    once(res, 'close').then(() => pipeline(Readable.from(endless()), res)),
  'a wrapped pipeline': (res) =>
    pipeline(endless, res).catch((cause) => Promise.reject(new Error('No export.', { cause }))),
};

test.each(Object.keys(DOWNLOADS))('a client that cancels %s is no failure', async (name) => {
  for (const how of ['destroy', 'resetAndDestroy'])
    expect(await failuresOf(DOWNLOADS[name], (socket) => socket[how]())).toEqual([]);
});

test.each(['destroy', 'resetAndDestroy'])('nor is one that cancels a file (%s)', async (how) => {
  const file = largeFile();
  let thrown;
  const app = await adoptingApp((routes) =>
    routes.get('/', (_req, res, next) => res.download(file, (error) => next((thrown = error)))),
  );
  const { socket } = await app.connect();
  socket.once('data', () => socket[how]()).write('GET / HTTP/1.1\r\nHost: x\r\n\r\n');
  await eventually(() => expect(thrown).toBeDefined());
  await app.get('/nope');
  expect(app.failures.map(({ details }) => details.status)).toEqual([404]);
});

test.each([
  ['fails', new Error('Disk')],
  ['is reset', Object.assign(new Error('aborted'), { code: 'ECONNRESET' })],
  ['closes early', undefined],
])('a source that %s while the client is there is a failure', async (_, error) => {
  const source = new PassThrough();
  const route = (res) => pipeline(source, res);
  expect(await failuresOf(route, () => source.destroy(error))).toEqual([500]);
});

test('a bug after the client has left is still a failure', async () => {
  const route = (res) => once(res, 'close').then(() => null.name);
  expect(await failuresOf(route, (socket) => socket.destroy())).toEqual([500]);
});

test.each([false, true])(
  'a client that cancels a fetched body is no failure (the pipeline is aborted too: %s)',
  async (abortsPipeline) => {
    const route = (res) => relay(res, { abortsPipeline });
    const leave = (socket) => socket.destroy();
    expect(await failuresOf(route, leave, { startsAtOnce: false })).toEqual([]);
  },
);

test('a bug that comes in one AggregateError with the leaving is still a failure', async () => {
  const route = (res) =>
    pipeline(endless, res).catch((left) =>
      Promise.reject(new AggregateError([left, new TypeError('A bug.')])),
    );
  expect(await failuresOf(route, (socket) => socket.destroy())).toEqual([500]);
});

test('so is an abort after the whole response was sent', async () => {
  const route = async (res) => {
    await once(res.end().req.socket, 'close');
    AbortSignal.abort().throwIfAborted();
  };
  expect(await failuresOf(route, (socket) => socket.destroy())).toEqual([500]);
});

test.each([
  ['a timeout', () => sleep(1000, 0, { signal: AbortSignal.timeout(1) })],
  [
    'an abort that is wrapped',
    () => Promise.reject(new Error('No.', { cause: AbortSignal.abort().reason })),
  ],
])('so is %s after the client has left', async (_, step) => {
  const route = (res) => once(res, 'close').then(step);
  expect(await failuresOf(route, (socket) => socket.destroy())).toEqual([500]);
});
