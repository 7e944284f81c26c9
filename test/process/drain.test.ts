import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { expect, test } from 'vitest';
import { parseSettings } from '../../src/app.js';
import { createLogger } from '../../src/monitoring/logger.js';
import { createRequestLog } from '../../src/monitoring/request-log.js';
import { listen } from '../../src/process/listen.js';
import { clientFor, parseResponse } from '../support/http.js';
import { eventually } from '../support/process.js';
import { TEST_SETTINGS } from '../support/settings.js';

/** More than the system's buffers hold. */
const LARGE = 30_000_000;
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: x\r\n\r\n`;

async function running(REQUEST_TIMEOUT_MS = '60000') {
  const logs = [];
  const held = [];
  const log = createLogger('info', { write: (line) => logs.push(JSON.parse(line)) });
  const app = express()
    .use(createRequestLog(log, []).middleware)
    .get('/small', (_req, res) => res.send('small'))
    .get('/large', (_req, res) => held.push(res.end(Buffer.alloc(LARGE, 'x'))))
    .get('/held', (_req, res) => held.push(res));
  const { url, drain } = await listen(app, parseSettings(TEST_SETTINGS, { REQUEST_TIMEOUT_MS }));

  /** A connection that has sent these requests, and reads nothing until it is resumed. */
  async function open(...paths) {
    const connection = await clientFor(url).connect();
    const count = held.length + paths.length;
    connection.socket.pause().write(paths.map(get).join(''));
    await eventually(() => expect(held).toHaveLength(count));
    return connection;
  }
  async function idle() {
    const connection = await clientFor(url).connect();
    connection.socket.write(get('/small'));
    await once(connection.socket, 'data');
    return connection;
  }
  return { logs, held, drain, open, idle };
}

test('a slow reader gets its whole answer, while idle connections are closed', async () => {
  const { drain, open, idle } = await running();
  const [slow, unused, used] = [await open('/large'), await open(), await idle()];
  const drained = drain();
  await Promise.all([unused.closed, used.closed, sleep(200)]);
  slow.socket.resume();
  expect(parseResponse(await slow.closed).text.length).toBe(LARGE);
  await drained;
});

test('the last open answer of a connection says that it will close', async () => {
  const { drain, open, held } = await running();
  const [one, pipelining] = [await open('/held'), await open('/held', '/held')];
  const drained = drain();
  pipelining.socket.write(get('/held'));
  await eventually(() => expect(held).toHaveLength(4));
  for (const res of held) res.send('done');
  for (const { socket } of [one, pipelining]) socket.resume();
  const said = async ({ closed }) => (await closed).match(/(?<=Connection: ).*/g);
  expect([await said(one), await said(pipelining)]).toEqual([
    ['close'],
    ['keep-alive', 'keep-alive', 'close'],
  ]);
  await drained;
});

test('by the end of a stop, each request that it has cut is in the log', async () => {
  const { drain, open, logs } = await running('100');
  const connections = [await open('/held'), await open('/large')];
  await drain();
  expect(logs.map(({ level, msg }) => `${level} ${msg}`).sort()).toEqual([
    '40 GET /held cut short, because the server was stopping',
    '40 GET /large cut short, because the server was stopping',
  ]);
  for (const { socket } of connections) socket.destroy();
});
