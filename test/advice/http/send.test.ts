import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { advice, controller, StatusError } from '../../../src/advice/index.js';
import { kernelApp } from '../../support/kernel.js';
import { eventually } from '../../support/process.js';

const appWith = (action, options) =>
  kernelApp({
    controllers: [controller({ name: 'c' }).get('/', action).post('/', action)],
    ...options,
  });

test.each([
  ['abc_1.2-3', true],
  ['x'.repeat(64), true],
  ['x'.repeat(65), false],
  ['two words', false],
  ['<b>', false],
])('the request id %s is kept: %s', async (offered, isKept) => {
  const app = await appWith((_req, res) => res.send('ok'));
  const id = (await app.get('/', { 'x-request-id': offered })).headers['x-request-id'];
  expect(id).toMatch(isKept ? offered : /^[\da-f-]{36}$/);
});

test("the failed action's content headers are dropped, and its others stay", async () => {
  const app = await appWith((_req, res) => {
    res.attachment('report.csv').vary('Origin');
    res.set({
      'Content-Encoding': 'gzip',
      'Content-Length': 9,
      ETag: '"a"',
      'CDN-Cache-Control': 'max-age=9',
      'Content-MD5': 'x',
      'Edge-Cache-Control': 'max-age=9',
      'Cache-Control': 'max-age=9',
    });
    res.set({ 'Content-Security-Policy': 'sandbox', 'Access-Control-Allow-Origin': '*' });
    res.statusMessage = 'All good';
    throw new Error('late');
  });
  const { body, headers } = await app.get('/');
  expect(body.status).toBe(500);
  for (const name of [
    'content-disposition',
    'content-encoding',
    'etag',
    'cdn-cache-control',
    'content-md5',
    'edge-cache-control',
  ])
    expect(headers[name]).toBeUndefined();
  expect(headers).toMatchObject({
    'cache-control': 'no-store',
    vary: 'Origin, Accept, X-Requested-With',
    'content-security-policy': 'sandbox',
    'access-control-allow-origin': '*',
  });
});

test('HEAD gets the headers and no body', async () => {
  const { status, headers, text } = await (await kernelApp()).raw('HEAD /x HTTP/1.0\r\n\r\n');
  expect([status, text, Number(headers['content-length']) > 0]).toEqual([404, '', true]);
});

test('an unread upload does not spoil the answer, or the next request on its connection', async () => {
  const app = await appWith(() => Promise.reject(new StatusError(403)));
  const upload = 'x'.repeat(4_000_000);
  expect((await app.send('POST', '/', { body: upload })).status).toBe(403);

  const { socket, closed } = await app.connect();
  socket.write(`POST / HTTP/1.1\r\nHost: x\r\nContent-Length: ${upload.length}\r\n\r\n${upload}`);
  socket.write('GET /next HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n');
  expect((await closed).match(/HTTP\/1\.1 \d+/g)).toEqual(['HTTP/1.1 403', 'HTTP/1.1 404']);
});

test('a connection that is to close is not reset while its upload is still arriving', async () => {
  const app = await appWith(() => Promise.reject(new StatusError(403)));
  const { socket, received } = await app.connect();
  const hadError = new Promise((resolve) => socket.on('close', resolve));
  socket.write(
    'POST / HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Length: 4000000\r\n\r\n',
  );
  socket.write('x'.repeat(4_000_000));
  expect([await hadError, received()]).toEqual([false, expect.stringContaining('FORBIDDEN')]);
});

describe('an error after the headers', () => {
  const halfway = async (_req, res) => {
    res.write('half');
    await sleep(50);
    throw new Error('midway');
  };

  test('cuts the connection, and is reported', async () => {
    const app = await appWith(halfway);
    await expect(app.get('/')).rejects.toThrow('aborted');
    expect(app.failures).toMatchObject([{ delivery: 'cut', chain: [{ message: 'midway' }] }]);
  });

  test('resets an HTTP/1.0 connection, where a plain close would look whole', async () => {
    const { socket } = await (await appWith(halfway)).connect();
    socket.write('GET / HTTP/1.0\r\n\r\n');
    expect(await new Promise((resolve) => socket.on('close', resolve))).toBe(true);
  });

  test('leaves a finished response whole, and is still reported', async () => {
    const app = await appWith((_req, res) => {
      res.send('x'.repeat(3_000_000));
      throw new Error('afterwards');
    });
    expect((await app.get('/')).text).toHaveLength(3_000_000);
    expect(app.failures).toMatchObject([{ delivery: 'unsent' }]);
  });
});

describe('the deadline', () => {
  const timeoutMs = 200;

  test('answers for an action that does not, and makes its late answers harmless', async () => {
    let late;
    const app = await appWith((_req, res) => new Promise((_, reject) => (late = { res, reject })), {
      timeoutMs,
    });
    const { socket, closed, received } = await app.connect();
    socket.write('GET / HTTP/1.1\r\nHost: x\r\n\r\n');
    await eventually(() => expect(received()).toMatch(/503.*Retry-After: 5.*HANDLER_TIMEOUT/s));

    late.res.status(200).cookie('a', 'b').json({ too: 'late' });
    late.res.redirect('/elsewhere');
    late.reject(new Error('too late'));
    socket.write('GET /next HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n');
    expect((await closed).match(/HTTP\/1\.1 \d+|late/g)).toEqual(['HTTP/1.1 503', 'HTTP/1.1 404']);
    expect(
      app.failures.map(({ details, delivery }) => `${details.status} ${delivery}`).sort(),
    ).toEqual(['404 sent', '500 unsent', '503 sent']);
  });

  test.each([
    ['an error', () => Promise.reject(new Error())],
    ['the timeout itself', () => undefined],
  ])('answers when the handler of %s hangs', async (_, action) => {
    const advices = [advice({ name: 'stuck' }).otherwise(() => new Promise(() => undefined))];
    expect((await (await appWith(action, { timeoutMs, advices })).get('/')).body.code).toBe(
      'HANDLER_TIMEOUT',
    );
  });

  test.each([
    ['is still sending gets three times as long', 16, Infinity, '200 OK'],
    ['never finishes gets 408', Infinity, Infinity, 'REQUEST_TIMEOUT'],
    ['stalls gets 408', 16, 2, 'REQUEST_TIMEOUT'],
  ])('a client that %s', async (_, length, sent, answer) => {
    const read = (req, res) => req.resume().on('end', () => res.end());
    const app = await kernelApp({ setUp: (plain) => plain.post('/', read), timeoutMs: 1000 });
    const { socket, received } = await app.connect();
    socket.write(`POST / HTTP/1.1\r\nHost: x\r\nContent-Length: ${Math.min(length, 999)}\r\n\r\n`);
    for (let count = 0; count < Math.min(length, sent) && received() === ''; count += 1)
      await sleep(100).then(() => socket.write('x'));
    await eventually(() => expect(received()).toContain(answer));
    // Node's limit for the whole request has its own error. A stall is noticed before that.
    const wanted = answer === '200 OK' ? [] : [sent === 2 ? 'RequestTimeout' : 'Error'];
    expect(app.failures.slice(0, 1).map(({ chain }) => chain[0].name)).toEqual(wanted);
  });

  test('lets a stream that has begun go on', async () => {
    const stream = async (_req, res) => {
      res.write('a');
      await sleep(2 * timeoutMs);
      res.end('b');
    };
    expect((await (await appWith(stream, { timeoutMs })).get('/')).text).toBe('ab');
  });
});
