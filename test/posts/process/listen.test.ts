import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { failingApp } from '../../support/edited-app.js';
import { BROWSER } from '../../support/http.js';
import { eventually } from '../../support/process.js';
import { expectWellFormedError } from '../../support/error-response.js';

const app = await startApp({}, await failingApp());
const impatient = await app.variant({ REQUEST_TIMEOUT_MS: '300' });

const POST = 'POST /api/posts HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n';
const LAST = 'Host: x\r\nConnection: close\r\n\r\n';

test.each([
  ['bytes that are not HTTP', '\x16\x03\x01 hello\r\n\r\n', 'MALFORMED_REQUEST'],
  ['an unknown method', `BREW / HTTP/1.1\r\n${LAST}`, 'MALFORMED_REQUEST'],
  ['a space in the path', `GET /a b HTTP/1.1\r\n${LAST}`, 'MALFORMED_REQUEST'],
  ['no Host', 'GET / HTTP/1.1\r\nConnection: close\r\n\r\n', 'MALFORMED_REQUEST'],
  ['a target that is no address', `GET http://[ HTTP/1.1\r\n${LAST}`, 'MALFORMED_REQUEST'],
  ['CONNECT', `CONNECT x:1 HTTP/1.1\r\n${LAST}`, 'MALFORMED_REQUEST'],
  ['two lengths', `${POST}Content-Length: 1\r\nContent-Length: 2\r\n\r\n`, 'MALFORMED_REQUEST'],
  ['a broken chunk', `${POST}Transfer-Encoding: chunked\r\n\r\nzz\r\n`, 'MALFORMED_REQUEST'],
  [
    'an unknown expectation',
    `GET /nope HTTP/1.1\r\nExpect: magic\r\n${LAST}`,
    'EXPECTATION_FAILED',
  ],
  ['the target *', `OPTIONS * HTTP/1.1\r\n${LAST}`, 'ROUTE_NOT_FOUND'],
  ['a stall before the first byte', '', 'REQUEST_TIMEOUT'],
  ['a stall in the headers', POST, 'REQUEST_TIMEOUT'],
  ['a stall in the body', `${POST}Content-Length: 50\r\n\r\n{"ti`, 'REQUEST_TIMEOUT'],
])('%s gets ErrorDetails, and one log line', async (_, bytes, code) => {
  const target = code === 'REQUEST_TIMEOUT' ? impatient : app;
  const response = await target.raw(bytes);
  expect(response.body.code).toBe(code);
  expectWellFormedError(response, code);
  expect(await target.lineOf(response)).toMatchObject({ level: 40, code, status: response.status });
});

test('a 20 KB cookie is a 431, and stays out of the log', async () => {
  const response = await app.get('/api/posts?x=1', {
    ...BROWSER,
    'x-request-id': 'mine',
    cookie: `big=${'c'.repeat(20_000)}`,
  });
  expect(response.body).toMatchObject({
    status: 431,
    code: 'HEADERS_TOO_LARGE',
    requestId: 'mine',
    path: '/api/posts',
  });
  expect(response.headers['x-content-type-options']).toBe('nosniff');
  expect(JSON.stringify(await app.lineOf(response))).not.toContain('cccc');
});

test('a request that is completed after its 408 has no effect', async () => {
  const { socket, closed, received } = await impatient.connect({ allowHalfOpen: true });
  socket.write('DELETE /api/posts/5 HTTP/1.1\r\nHost: x\r\n');
  await eventually(() => expect(received()).toContain('REQUEST_TIMEOUT'));
  socket.end('\r\n');
  await closed;
  await app.get('/api/posts');
  expect((await app.get('/api/posts/5')).status).toBe(200);
});

test.each([
  ['Transfer-Encoding: identity\r\n\r\n', ''],
  ['Transfer-Encoding: chunked\r\nExpect: 100-continue\r\n\r\n', '{}\r\n'],
])('a delete whose framing proves broken has no effect (%#)', async (headers, later) => {
  const { socket, closed, received } = await app.connect();
  socket.write(`DELETE /api/posts/4 HTTP/1.1\r\nHost: x\r\n${headers}`);
  await eventually(() => expect(received()).not.toBe(''));
  socket.write(later);
  expect(await closed).toContain('MALFORMED_REQUEST');
  expect((await app.get('/api/posts/4')).status).toBe(200);
});

test.each([
  ['GET /api/posts/999 HTTP/1.1\r\nHost: x\r\n\r\n', 'POST_NOT_FOUND'],
  ['junk\r\n', 'MALFORMED_REQUEST'],
])('a client that half-closes still gets its answer (%#)', async (bytes, code) => {
  const { socket, closed } = await app.connect();
  socket.end(bytes);
  expect(await closed).toContain(code);
});

test('a pipelined request is logged even if its client leaves before its turn', async () => {
  const { socket, received } = await app.connect();
  const get = (path, id) => `GET ${path} HTTP/1.1\r\nHost: x\r\nX-Request-Id: ${id}\r\n\r\n`;
  socket.write(get('/healthz', 'first') + get('/fail/slow', 'slow') + get('/nope', 'queued'));
  await eventually(() => expect(received()).toContain('200 OK'));
  socket.resetAndDestroy();
  expect((await app.lineFor('queued')).path).toBe('/nope');
});

test('junk after a good request waits for its answer', async () => {
  const { socket, closed } = await app.connect();
  socket.write('GET /api/posts/1 HTTP/1.1\r\nHost: x\r\n\r\n\x01junk');
  expect((await closed).match(/HTTP\/1\.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 400']);
});

test.each(['end', 'resetAndDestroy'])(
  'a client that hangs up mid-body (%s) leaves one quiet line',
  async (how) => {
    // With a log of its own, which a late line from an earlier test cannot reach.
    const own = await app.variant({});
    const { socket, received } = await own.connect();
    socket.write(
      `${POST}X-Request-Id: ${how}\r\nExpect: 100-continue\r\nContent-Length: 50\r\n\r\n{"ti`,
    );
    await eventually(() => expect(received()).toContain('100 Continue'));
    socket[how]();
    expect(await own.lineFor(how)).toMatchObject({
      level: 30,
      msg: expect.stringContaining('abandoned'),
    });
    await own.lineOf(await own.get('/healthz'));
    expect(own.logs.filter(({ level, requestId }) => requestId || level > 30)).toHaveLength(2);
  },
);

test('a wrong method lists the right ones', async () => {
  const response = await app.send('PATCH', '/api/posts/1');
  expectWellFormedError(response, 'METHOD_NOT_ALLOWED');
  expect(response.headers.allow).toBe('DELETE, GET, HEAD, OPTIONS, PUT');
});
