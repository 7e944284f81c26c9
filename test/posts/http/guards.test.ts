import { describe, expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { BROWSER, tally, times } from '../../support/http.js';
import { expectWellFormedError } from '../../support/error-response.js';
import { aPost } from '../../support/samples.js';

const app = await startApp();
const TOKEN = 'open:sesame';
const guarded = await app.variant({ ADMIN_TOKEN: TOKEN });
const basic = (text) => `Basic ${Buffer.from(text).toString('base64')}`;

test.each([
  ['capacitor://localhost', 'capacitor://localhost'],
  ['chrome-extension://abcdefgh/', 'chrome-extension://abcdefgh'],
  ['safari-web-extension://3F2A-B1', 'safari-web-extension://3F2A-B1'],
])('ALLOWED_ORIGINS=%s lets %s write, and never the origin null', async (ALLOWED_ORIGINS, ours) => {
  const open = await app.variant({ ALLOWED_ORIGINS });
  async function writeFrom(origin) {
    const sent = { origin, 'sec-fetch-site': 'cross-site' };
    const { status, headers } = await open.post('/api/posts', aPost(), sent);
    return [status, headers['access-control-allow-origin']];
  }
  expect(await writeFrom(ours)).toEqual([201, ours]);
  for (const origin of ['null', `${ours}x`])
    expect(await writeFrom(origin)).toEqual([403, undefined]);
});

test.each([
  [{}, '/api/posts', 40, /204, but the origin http:\/\/localhost:5173 is not in ALLOWED_ORIGINS$/],
  [{ ALLOWED_ORIGINS: 'https://a.example' }, '/api/posts', 40, /5173 is not in ALLOWED_ORIGINS$/],
  [{ ALLOWED_ORIGINS: 'http://localhost:5173' }, '/posts', 40, /5173 .*ALLOWED_ORIGINS opens only/],
  [{ ALLOWED_ORIGINS: 'http://localhost:5173' }, '/api/posts', 30, /^OPTIONS \/api\/posts 204$/],
])('with %j, a preflight for %s is logged at %i as %s', async (env, path, level, message) => {
  const server = await app.variant(env);
  const headers = { origin: 'http://localhost:5173', 'access-control-request-method': 'POST' };
  const line = await server.lineOf(await server.send('OPTIONS', path, { headers }));
  expect(line).toMatchObject({ level, msg: expect.stringMatching(message) });
});

describe('with ADMIN_TOKEN', () => {
  test.each([
    'POST /api/posts',
    'PUT /api/posts/1',
    'DELETE /api/posts/1',
    'POST /posts',
    'POST /posts/1/delete',
    'GET /metrics',
    'GET /Metrics/',
  ])('%s needs it', async (route) => {
    const response = await guarded.send(...route.split(' '));
    expectWellFormedError(response, 'UNAUTHORIZED');
    expect(response.headers['www-authenticate']).toMatch(/^Bearer /);
  });

  test.each(['/', '/api/posts', '/posts/1', '/healthz', '/readyz'])(
    'reading %s does not',
    async (path) => {
      expect((await guarded.get(path)).status).toBe(200);
    },
  );

  test.each([
    [`Bearer ${TOKEN}`, 200],
    [`bearer  ${TOKEN}`, 200],
    [basic(`anyone:${TOKEN}`), 200],
    [basic(`:${TOKEN}`), 200],
    [`Bearer ${TOKEN}x`, 401],
    ['Bearer open', 401],
    ['Bearer', 401],
    [TOKEN, 401],
    [basic(`${TOKEN}:`), 401],
    ['Basic !!!', 401],
  ])('%s gets %i', async (authorization, status) => {
    expect((await guarded.get('/metrics', { authorization })).status).toBe(status);
  });

  test('a browser is asked for a password', async () => {
    const { view, headers } = await guarded.get('/metrics', BROWSER);
    expect([view, headers['www-authenticate']]).toEqual([
      'error',
      expect.stringMatching(/^Basic /),
    ]);
  });
});

test.each([
  [{ 'sec-fetch-site': 'cross-site' }, 403],
  [{ 'sec-fetch-site': 'same-site' }, 403],
  [{ origin: 'https://elsewhere.example' }, 403],
  [{ origin: 'null' }, 403],
  [{ origin: 'http://127.0.0.1:1' }, 403],
  [{ 'sec-fetch-site': 'same-origin', origin: 'https://behind-a-proxy.example' }, 201],
  [{ origin: app.url }, 201],
])('a write with %j gets %i', async (headers, status) => {
  const response = await app.post('/api/posts', aPost(), headers);
  expect([response.status, response.body.code]).toEqual([
    status,
    status === 403 ? 'FORBIDDEN' : undefined,
  ]);
});

test('a link from another site may be followed', async () => {
  expect((await app.get('/posts', { 'sec-fetch-site': 'cross-site' })).status).toBe(200);
});

describe('the rate limit', () => {
  test('answers through the kernel, spares the probes, and believes no forwarded address', async () => {
    const limited = await app.variant({ RATE_LIMIT_PER_MINUTE: '3' });
    const responses = await times(5, (n) =>
      limited.get('/nope', { 'x-forwarded-for': `192.0.2.${n}` }),
    );
    expect(tally(responses)).toEqual({ 404: 3, 429: 2 });
    const refused = await limited.get('/api/posts');
    expectWellFormedError(refused, 'RATE_LIMITED');
    expect(refused.headers['retry-after']).toMatch(/^([1-5]?\d|60)$/);
    expect((await limited.get('/healthz')).status).toBe(200);
  });

  test.each([
    [['192.0.2.1', '192.0.2.1:4711', '::ffff:192.0.2.1', '[::FFFF:c000:201]:80']],
    [['2001:db8::1', '2001:DB8:0:0:0:0:0:1:443', '[2001:db8::2]:4711', '2001:db8::1%eth0']],
  ])('counts %j as one client', async (spellings) => {
    const limited = await app.variant({ RATE_LIMIT_PER_MINUTE: '1', TRUST_PROXY: '1' });
    const responses = await times(4, (n) =>
      limited.get('/nope', { 'x-forwarded-for': spellings[n] }),
    );
    expect(tally(responses)).toEqual({ 404: 1, 429: 3 });
  });

  test.each([
    { RATE_LIMIT_PER_MINUTE: '1', TRUST_PROXY: 'loopback' },
    { RATE_LIMIT_PER_MINUTE: '0' },
  ])('lets five clients through with %j', async (env) => {
    const variant = await app.variant(env);
    expect(
      tally(await times(5, (n) => variant.get('/nope', { 'x-forwarded-for': `192.0.2.${n}` }))),
    ).toEqual({ 404: 5 });
  });
});

test.each(['/', '/nope', '/api/posts', '/assets/site.css'])(
  '%s has the security headers and a request id',
  async (path) => {
    const { headers } = await app.get(path);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'/);
    const directives = headers['content-security-policy'].split(';');
    expect(directives.filter((one) => /unsafe|upgrade/.test(one))).toEqual([
      expect.stringMatching(/^style-src 'self' 'unsafe-inline'/),
    ]);
    expect(headers).toMatchObject({
      'x-content-type-options': 'nosniff',
      'strict-transport-security': 'max-age=31536000',
      'x-request-id': expect.any(String),
    });
    expect(headers['x-powered-by']).toBeUndefined();
  },
);
