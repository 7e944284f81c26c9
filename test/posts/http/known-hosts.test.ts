import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { appEditedWith } from '../../support/edited-app.js';
import { expectWellFormedError } from '../../support/error-response.js';
import { BROWSER } from '../../support/http.js';
import { aPost } from '../../support/samples.js';

const app = await startApp({ PUBLIC_URL: 'https://Blog.example.com' });
const REBOUND = { host: 'rebound.example:3000' };

test.each([
  ...['localhost', 'LocalHost:3000', 'blog.localhost:3000', '127.0.0.1:3000', '192.0.2.7'],
  ...['[::1]:3000', '[::ffff:127.0.0.1]', 'app:3000', 'host.docker.internal:3000'],
  ...['blog.example.com', 'BLOG.example.com:8080'],
])('the host %s is answered', async (host) => {
  expect((await app.get('/api/posts', { host })).status).toBe(200);
});

test.each([
  ...['rebound.example:3000', 'localhost.rebound.example', '192.0.2.7.rebound.example'],
  ...['not.alocalhost', 'www.blog.example.com', 'example.com', 'rebound.example.'],
])('the host %s is refused, by a message that names PUBLIC_URL', async (host) => {
  const response = await app.get('/api/posts', { host, 'x-forwarded-host': 'localhost' });
  expectWellFormedError(response, 'FORBIDDEN');
  expect(response.body.message).toMatch(new RegExp(`'${host}'.*PUBLIC_URL`));
  expect(await app.lineOf(response)).toMatchObject({ level: 40, unknownHost: host });
});

test('its page can read nothing but the probes and the assets, and can store nothing', async () => {
  const count = async () => (await app.get('/api/posts')).body.totalElements;
  const before = await count();
  const headers = { ...REBOUND, origin: `http://${REBOUND.host}`, 'sec-fetch-site': 'same-origin' };
  expect((await app.post('/api/posts', aPost(), headers)).status).toBe(403);
  expect((await app.submit('/posts', aPost({ content: 'x' }), headers)).status).toBe(403);
  expect(await count()).toBe(before);

  for (const path of ['/', '/posts/1', '/metrics', '/nope'])
    expect(await app.get(path, { ...REBOUND, ...BROWSER })).toMatchObject({
      status: 403,
      view: 'error',
    });
  for (const path of ['/healthz', '/readyz', '/assets/site.css'])
    expect((await app.get(path, REBOUND)).status).toBe(200);
  expect((await app.get('/assets/../api/posts', REBOUND)).status).toBe(403);
});

test.each([{ ADMIN_TOKEN: 'secret' }, { TRUST_PROXY: '1' }, { HOST: '0.0.0.0' }])(
  'with %j, any host is answered',
  async (env) => {
    expect((await (await app.variant(env)).get('/api/posts', REBOUND)).status).toBe(200);
  },
);

test("a route of one's own under /assets is not exempt", async () => {
  const create = await appEditedWith({
    'for (const { controllers = [], prefix }': `app.get('/assets/:id/chart.svg', (_req, res) => res.send('Private'));`,
  });
  const own = await app.variant({}, create);
  expect((await own.get('/assets/1/chart.svg')).text).toBe('Private');
  expect((await own.get('/assets/1/chart.svg', REBOUND)).status).toBe(403);
  expect((await own.post('/assets/site.css', {}, REBOUND)).status).toBe(403);
});
