import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { JSON_TYPE } from '../support/http.js';
import { aPost } from '../support/samples.js';
import { runApache } from '../support/servers.js';

const app = await startApp();

test('the tags that Apache has changed work in If-Match and If-None-Match', async () => {
  const origin = `http://127.0.0.1:${await runApache(app.url)}`;
  // Without a Cache-Control of its own, fetch adds `no-cache` to a conditional request.
  const get = (path, headers) =>
    fetch(origin + path, { headers: { 'cache-control': 'max-age=0', ...headers } });
  for (const path of ['/api/posts/1', '/assets/site.css']) {
    const etag = (await get(path)).headers.get('etag');
    expect(etag).toMatch(/-gzip"$/);
    expect((await get(path, { 'if-none-match': etag })).status).toBe(304);
  }

  const headers = { ...JSON_TYPE, 'if-match': (await get('/api/posts/1')).headers.get('etag') };
  const put = () =>
    fetch(`${origin}/api/posts/1`, { method: 'PUT', headers, body: JSON.stringify(aPost()) });
  expect([(await put()).status, (await put()).status]).toEqual([200, 412]);
});
