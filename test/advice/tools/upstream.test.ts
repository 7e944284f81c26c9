import http from 'node:http';
import { afterAll, expect, test } from 'vitest';
import * as kernel from '../../../src/advice/index.js';
import { serve } from '../../support/http.js';
import { answerTo } from '../../support/kernel.js';

const BEHAVIOURS = {
  '/ok': (res) => res.end('{"ok":true}'),
  '/html': (res) => res.end('<secret>'),
  '/reset': (res) => res.destroy(),
  '/silent': () => undefined,
  '/stalls': (res) => res.write('{'),
  '/endless': (res) => res.writeHead(500).write('secret'.repeat(10_000)),
};
const partner = await serve(
  http.createServer((req, res) =>
    req.url in BEHAVIOURS
      ? BEHAVIOURS[req.url](res)
      : res.writeHead(Number(req.url.slice(1))).end('secret'),
  ),
);
afterAll(partner.close);

function call(path, init) {
  const timeoutMs = ['/silent', '/stalls'].includes(path) ? 100 : 30_000;
  return kernel.upstream({ name: 'Partner', timeoutMs }).json(partner.url + path, init);
}

test('a good answer is parsed', async () => {
  expect(await call('/ok')).toEqual({ ok: true });
});

test.each([
  ['/401', 'UpstreamRejected', 502, 'UPSTREAM_REJECTED'],
  ['/404', 'UpstreamRejected', 502, 'UPSTREAM_REJECTED'],
  ['/500', 'UpstreamInternalServerError', 502, 'UPSTREAM_FAILED'],
  ['/501', 'UpstreamNotImplemented', 502, 'UPSTREAM_FAILED'],
  ['/502', 'UpstreamBadGateway', 502, 'UPSTREAM_FAILED'],
  ['/503', 'UpstreamServiceUnavailable', 502, 'UPSTREAM_FAILED'],
  ['/504', 'UpstreamGatewayTimeout', 502, 'UPSTREAM_FAILED'],
  ['/599', 'UpstreamServerError', 502, 'UPSTREAM_FAILED'],
  ['/html', 'UpstreamFailed', 502, 'UPSTREAM_FAILED'],
  ['/reset', 'UpstreamUnreachable', 502, 'UPSTREAM_FAILED'],
  ['/silent', 'UpstreamTimedOut', 504, 'UPSTREAM_TIMEOUT'],
  ['/stalls', 'UpstreamTimedOut', 504, 'UPSTREAM_TIMEOUT'],
])('%s is an %s, answered %i %s, and never shows its body', async (path, type, status, code) => {
  const error = await call(path).catch((thrown) => thrown);
  expect(error.constructor).toBe(kernel[type]);
  const { body, text } = await answerTo(error, {
    includeMessage: 'always',
    includeTrace: 'always',
  });
  expect(body).toMatchObject({ status, code });
  expect(text).not.toContain('secret');
});

test('only the start of an error body is kept', async () => {
  const { response } = await call('/endless').catch((thrown) => thrown);
  expect([response.status, response.body.length]).toEqual([500, 2000]);
});

test("the caller's own mistake or cancellation is not blamed on the upstream", async () => {
  await expect(kernel.upstream({ name: 'Partner' }).text('not a url')).rejects.toBeInstanceOf(
    TypeError,
  );
  await expect(call('/ok', { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
});
