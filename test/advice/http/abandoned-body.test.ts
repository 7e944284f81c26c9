// Node clears `req.socket` when a route stops reading the body part of the way through.
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { kernelApp } from '../../support/kernel.js';
import { eventually } from '../../support/process.js';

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
    socket.write(`POST / HTTP/${version}\r\nHost: x\r\nContent-Length: 999\r\n\r\nNot gzip at all`);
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

  test('the deadline answers for it', async () => {
    const { received } = await upload(() => new Promise(() => undefined));
    await eventually(() => expect(received()).toMatch(/_TIMEOUT/));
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
