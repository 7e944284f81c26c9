// A client that reads only after it has sent all of its request, as Python's urllib does.
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { afterAll, describe, expect, test } from 'vitest';
import { createServer, errorHandler, StatusError } from '../../../src/advice/index.js';
import { serve } from '../../support/http.js';

const app = express()
  .post('/', (_req, _res, next) => next(new StatusError(401)))
  .use(errorHandler({ reporters: [] }));
const patient = await serve(createServer(app));
const strict = await serve(createServer(app, { timeoutMs: 1000 }));
afterAll(() => [patient, strict].forEach((server) => server.close()));

const PIECE = 'x'.repeat(1000);

/** Sends up to `sent` of the body's pieces, ten a second, and gives how many the server took. */
async function upload(server, headers, { pieces, sent = pieces }) {
  const { socket, closed } = await server.connect({ allowHalfOpen: true });
  const length = `Content-Length: ${pieces * PIECE.length}`;
  socket.pause();
  socket.write(`POST / HTTP/1.1\r\nHost: x\r\nConnection: close\r\n${headers}${length}\r\n\r\n`);
  let taken = 0;
  for (; taken < sent && !socket.destroyed; taken += 1) await sleep(100, socket.write(PIECE));
  return { socket, closed, taken };
}

describe.concurrent.each([
  [401, ''],
  [431, `Cookie: ${'c'.repeat(20_000)}\r\n`],
])('a %i during an upload', (status, headers) => {
  test('reaches a client that needs five seconds to send the rest', async () => {
    const { socket, closed, taken } = await upload(patient, headers, { pieces: 50 });
    socket.resume().end();
    expect([taken, (await closed).slice(0, 12)]).toEqual([50, `HTTP/1.1 ${status}`]);
  });

  test('does not give a request longer than its limit', async () => {
    expect((await upload(strict, headers, { pieces: 300 })).taken).toBeLessThan(300);
  });

  test('does not wait for a client that has fallen silent', async () => {
    const { socket } = await upload(patient, headers, { pieces: 300, sent: 3 });
    await sleep(6000);
    // Only a write shows that the server has closed both halves.
    for (let count = 0; count < 20 && !socket.destroyed; count += 1)
      await sleep(100, socket.write('x'));
    expect(socket.destroyed).toBe(true);
  });
});
