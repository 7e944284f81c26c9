// Node clears `req.socket` when a route stops reading the body part of the way through.
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { advice, errorHandling } from '../../../src/advice/index.js';
import { adoptingApp, kernelApp } from '../../support/kernel.js';
import { eventually, launch, ROOT } from '../../support/process.js';

const PART_OF_A_POST = 'POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 999\r\n\r\nNot gzip at all';
const ABANDON = {
  'a failed pipeline': (req) => pipeline(req, createGunzip().resume()).catch(() => undefined),
  async 'leaving for await'(req) {
    for await (const chunk of req) if (chunk.length > 0) break;
  },
};

describe.each(Object.entries(ABANDON))('after %s', (_, abandon) => {
  async function upload(then, version = '1.1') {
    const action = (req, res, next) =>
      abandon(req)
        .then(() => then(res))
        .catch(next);
    const app = await kernelApp({ setUp: (plain) => plain.post('/', action), timeoutMs: 1000 });
    const { socket, received } = await app.connect();
    socket.write(PART_OF_A_POST.replace('1.1', version));
    return { app, received };
  }

  test('the route can take its time to answer', async () => {
    const { received } = await upload((res) => sleep(200).then(() => res.sendStatus(413)));
    await eventually(() => expect(received()).toMatch(/^HTTP\/1.1 413/));
  });

  test('its error is answered', async () => {
    const { received } = await upload(() => Promise.reject(new Error()));
    await eventually(() => expect(received()).toMatch(/^HTTP\/1.1 500.*INTERNAL_ERROR/s));
  });

  test('its answer ends the connection, which could take no other request', async () => {
    const { received } = await upload(() => Promise.reject(new Error()));
    await eventually(() => expect(received()).toMatch(/INTERNAL_ERROR/));
    expect(received()).toContain('Connection: close');
  });

  test("a handler can read the client's address, and redirect", async () => {
    const back = (_error, { req }) => ({ status: 400, redirect: `/from/${req.ip}` });
    const app = await adoptingApp(
      (plain) => plain.post('/', (req, _res, next) => abandon(req).then(() => next(new Error()))),
      { advices: [advice({ name: 'back' }).on(Error, back)] },
    );
    const { socket, received } = await app.connect();
    socket.write(PART_OF_A_POST.replace('Host: x', 'Host: x\r\nAccept: text/html'));
    await eventually(() => expect(received()).toContain('\r\n\r\n'));
    expect(received()).toMatch(/^HTTP\/1.1 303.*Location: \/from\/127.0.0.1/s);
  });

  test('the deadline answers for it', async () => {
    const { received } = await upload(() => new Promise(() => undefined));
    await eventually(() => expect(received()).toMatch(/_TIMEOUT/));
  });

  test('a pipelined request gets its error too', async () => {
    const setUp = (plain) =>
      plain
        .get('/', (_req, res) => sleep(200).then(() => res.end()))
        .post('/', (req, _res, next) => abandon(req).then(() => next(new Error())));
    const { socket, received } = await (await kernelApp({ setUp })).connect();
    socket.write('GET / HTTP/1.1\r\nHost: x\r\n\r\n' + PART_OF_A_POST);
    await eventually(() => expect(received()).toMatch(/^HTTP\/1.1 200.*HTTP\/1.1 500/s));
  });

  test('the deadline can still be set', async () => {
    const app = await adoptingApp((plain) =>
      plain
        .use((req, _res, next) => abandon(req).then(() => next()))
        .use(errorHandling({ timeoutMs: 1000 }).begin)
        .post('/', (_req, res) => res.end()),
    );
    const { socket, received } = await app.connect();
    socket.write(PART_OF_A_POST);
    await eventually(() => expect(received()).toMatch(/^HTTP\/1.1 200/));
  });

  test('a body that then breaks is refused', async () => {
    let isAbandoned = false;
    const action = (req) => abandon(req).then(() => (isAbandoned = true));
    const app = await kernelApp({ setUp: (plain) => plain.post('/', action) });
    const { socket, closed } = await app.connect();
    socket.write('POST / HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nText\r\n');
    await eventually(() => expect(isAbandoned).toBe(true));
    socket.write('No size\r\n');
    expect(await closed).toMatch(/^HTTP\/1.1 400/);
  });

  test('a response that has begun is cut, and reported', async () => {
    const { app } = await upload((res) => {
      res.write('Half');
      throw new Error();
    }, '1.0');
    await eventually(() => expect(app.failures).toMatchObject([{ delivery: 'cut' }]));
  });
});

test('an error that is passed on just before the route stops reading is answered, and reported', async () => {
  const app = await adoptingApp(
    (plain) =>
      plain.post('/', async (req, _res, next) => {
        for await (const chunk of req) if (chunk.length > 0) return next(new Error('Too big'));
      }),
    // The socket is cleared while this handler runs.
    {
      advices: [advice({ name: 'slow' }).on(Error, () => sleep(20).then(() => ({ status: 413 })))],
    },
  );
  const { socket, received } = await app.connect();
  socket.write(PART_OF_A_POST);
  await eventually(() => expect(received()).toMatch(/^HTTP\/1.1 413/));
  expect(app.failures).toMatchObject([{ delivery: 'sent', chain: [{ message: 'Too big' }] }]);
});

test('a client that leaves before begin leaves no timer, and stacks stay off', async () => {
  const program = `
    import net from 'node:net';
    import express from 'express';
    import { errorHandling, Forbidden } from './dist/advice/index.js';
    let client;
    const server = express()
      .use((_req, res, next) => {
        res.once('close', () => setImmediate(next));
        client.destroy();
      })
      .use(errorHandling({ timeoutMs: 3_600_000, includeTrace: 'always' }).begin)
      .use(() => {
        console.log(new Forbidden().stack);
        server.close();
      })
      .listen(0, '127.0.0.1', () => {
        client = net.connect(server.address().port, '127.0.0.1');
        client.write(${JSON.stringify(PART_OF_A_POST)});
      });`;
  const command = [process.execPath, '--input-type=module', '--eval', program];
  const { exited, lines } = launch({}, { cwd: ROOT, command });
  expect([await exited, lines().length]).toEqual([0, 1]);
}, 30_000);
