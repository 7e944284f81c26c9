import fs from 'node:fs';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';
import { startBrowser } from '../support/browser.js';
import { clientFor, serve } from '../support/http.js';
import { tcpProxy } from '../support/proxy.js';
import { aPost } from '../support/samples.js';
import { runNginx } from '../support/servers.js';

const app = await startApp();
// Browsers send Sec-Fetch-Site to loopback even over plain HTTP, so the site needs another name.
const openTab = await startBrowser(['--host-resolver-rules=MAP blog.example.com 127.0.0.1']);

/** nginx before the app. Each needs the other's address, so a plain TCP relay stands between. */
async function behindNginx(httpBlock, settingsFor) {
  const connections = [];
  const relay = await tcpProxy(
    () => new URL(inner.url).port,
    (client, server) => {
      connections.push(client);
      client.pipe(server).pipe(client);
    },
  );
  const port = await runNginx((listen) => httpBlock(listen, `127.0.0.1:${relay}`));
  const origin = `http://blog.example.com:${port}`;
  const inner = await app.variant(settingsFor(origin));
  return { origin, inner, connections, client: clientFor(`http://127.0.0.1:${port}`) };
}

const bare = (port, target) =>
  `server { listen 127.0.0.1:${port}; location / { proxy_pass http://${target}; } }`;
const documented = (port, target) =>
  /```nginx\n(.*?)```/s
    .exec(fs.readFileSync('docs/operations.md', 'utf8'))[1]
    .replace('listen 80', `listen 127.0.0.1:${port}`)
    .replace('127.0.0.1:3000', target);

async function saveAForm(origin) {
  const page = await openTab(origin);
  await page.goto('/posts/1/edit');
  await page.getByRole('button', { name: 'Save' }).click();
  return page.locator('.notice, .failure .lead').innerText();
}

describe('behind nginx', () => {
  test('a bare proxy_pass gets its forms refused, and the log has both names', async () => {
    const { origin, inner } = await behindNginx(bare, () => ({}));
    expect(await saveAForm(origin)).toContain("Another site's page");
    expect(inner.logs.find(({ status }) => status === 403).crossSite).toEqual({
      origin,
      host: expect.stringMatching(/^127\.0\.0\.1:/),
    });
  });

  test('PUBLIC_URL mends that', async () => {
    const { origin } = await behindNginx(bare, (PUBLIC_URL) => ({ PUBLIC_URL }));
    expect(await saveAForm(origin)).toBe('Saved.');
  });

  test("a proxy's `Referrer-Policy: no-referrer` does not get our own forms refused", async () => {
    const withHeader = (...args) => `add_header Referrer-Policy no-referrer; ${bare(...args)}`;
    const { origin, client } = await behindNginx(withHeader, (PUBLIC_URL) => ({ PUBLIC_URL }));
    expect((await client.get('/')).headers['referrer-policy']).toMatch(/no-referrer$/);
    expect(await saveAForm(origin)).toBe('Saved.');
  });

  test('the documented block keeps its connection, our errors, and conditions through gzip', async () => {
    const settingsFor = (PUBLIC_URL) => ({
      PUBLIC_URL,
      TRUST_PROXY: '1',
      REQUEST_TIMEOUT_MS: '2000',
    });
    const withGzip = (...args) => `gzip on; gzip_types application/json; ${documented(...args)}`;
    const { origin, client, connections } = await behindNginx(withGzip, settingsFor);
    const zipped = await fetch(`${client.url}/api/posts/2`);
    await sleep(7000);
    const headers = { 'if-match': zipped.headers.get('etag') };
    expect(headers['if-match']).toMatch(/^W\//);
    expect((await client.send('PUT', '/api/posts/2', { json: aPost(), headers })).status).toBe(200);
    expect(connections).toHaveLength(1);

    const large = aPost({ content: 'x'.repeat(1_100_000) });
    expect((await client.post('/api/posts', large)).body.code).toBe('PAYLOAD_TOO_LARGE');
    expect(await saveAForm(origin)).toBe('Saved.');
  });
});

describe('a front end on another origin', () => {
  async function frontEnd(settingsFor) {
    const html = '<link rel="icon" href="data:,">';
    const site = await serve(
      http.createServer((_req, res) => res.setHeader('Content-Type', 'text/html').end(html)),
    );
    onTestFinished(site.close);
    const { url } = await app.variant(settingsFor(site.url));
    const page = await openTab('http://127.0.0.1', { expected: /CORS policy/ });
    await page.goto(site.url);
    return (path, init) =>
      page.evaluate(
        ([address, options]) =>
          fetch(address, options).then(
            ({ status, headers }) => ({ status, ...Object.fromEntries(headers) }),
            () => 'blocked',
          ),
        [url + path, init],
      );
  }
  const write = (method, headers) => ({
    method,
    headers: { 'content-type': 'application/json', authorization: 'Bearer secret', ...headers },
    body: JSON.stringify(aPost()),
  });

  test('that is named can write, and read our headers and every error', async () => {
    const call = await frontEnd((origin) => ({
      ALLOWED_ORIGINS: `https://other.example, ${origin}/`,
      ADMIN_TOKEN: 'secret',
    }));
    const keyed = write('POST', { 'idempotency-key': 'from-afar' });
    const { status, location, etag } = await call('/api/posts', keyed);
    expect(status).toBe(201);
    expect((await call('/api/posts', keyed))['idempotent-replayed']).toBe('true');
    expect((await call(location, write('PUT', { 'if-match': etag }))).status).toBe(200);

    for (const [expected, path, init] of [
      [412, location, write('PUT', { 'if-match': etag })],
      [401, location, { method: 'DELETE' }],
      [404, '/api/nope', write('PUT')],
      [405, '/api/posts', write('PATCH')],
      [400, '/api/posts/%'],
      [431, '/api/posts', { headers: { 'x-large': 'x'.repeat(20_000) } }],
    ])
      expect(await call(path, init)).toMatchObject({
        status: expected,
        'x-request-id': expect.any(String),
      });
    expect(await call('/posts')).toBe('blocked');
    expect(await call('/posts/1/delete', { method: 'POST' })).toBe('blocked');
    expect((await app.get('/api/posts/1')).status).toBe(200);
  });

  test('that is named can read a 429', async () => {
    const call = await frontEnd((ALLOWED_ORIGINS) => ({
      ALLOWED_ORIGINS,
      RATE_LIMIT_PER_MINUTE: '1',
    }));
    await call('/api/posts');
    expect(await call('/api/posts', write('POST'))).toMatchObject({
      status: 429,
      'retry-after': expect.any(String),
    });
  });

  test.each([{}, { ALLOWED_ORIGINS: 'https://other.example' }])(
    'is shut out by %j',
    async (settings) => {
      const call = await frontEnd(() => settings);
      expect(await call('/api/posts')).toBe('blocked');
      expect(await call('/api/posts/1', { method: 'DELETE' })).toBe('blocked');
      expect((await app.get('/api/posts/1')).status).toBe(200);
    },
  );
});
