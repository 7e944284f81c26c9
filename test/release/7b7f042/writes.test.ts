// Conditions, keys and origins, as release 7b7f042 documents them. Never edit it.
import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { hiddenFields } from '../../support/forms.js';
import { BROWSER } from '../../support/http.js';
import { launch } from '../../support/process.js';

const app = await startApp();
const post = (title) => ({ title, description: 'D', content: 'C' });

test.each([
  ['EDIT_CONFLICT', 409],
  ['IDEMPOTENCY_KEY_IN_USE', 409],
  ['PRECONDITION_FAILED', 412],
  ['IDEMPOTENCY_KEY_REUSED', 422],
])('the code %s stays a %i', async (code, status) => {
  expect((await app.get(`/errors/${code}`)).text).toContain(`Status ${status}`);
});

test('If-Match takes a tag, a weakened one, a list and *, and refuses an old tag', async () => {
  const first = (await app.get('/api/posts/1')).headers.etag;
  const put = (title, tag) =>
    app.send('PUT', '/api/posts/1', { json: post(title), headers: { 'if-match': tag } });
  let tag = first;
  for (const spell of [(t) => t, (t) => `W/${t}`, (t) => `"other", ${t}`, () => '*']) {
    const { status, headers } = await put('Edited', spell(tag));
    expect([status, headers.etag === tag]).toEqual([200, false]);
    tag = headers.etag;
  }
  expect((await put('Lost', first)).body.code).toBe('PRECONDITION_FAILED');
  expect((await app.get('/api/posts/1', { 'if-none-match': tag })).status).toBe(304);
});

test('a missing row and a closed invoice keep their own answers under If-Match', async () => {
  const stale = { 'if-match': '"1-1"' };
  expect((await app.post('/api/invoices/99/pay', undefined, stale)).status).toBe(404);
  expect((await app.post('/api/invoices/2/pay', undefined, stale)).status).toBe(409);
});

test('a key replays its first success, and serves no other request', async () => {
  const first = await app.post('/api/posts', post('Once'), { 'idempotency-key': 'k' });
  expect(await app.post('/api/posts', post('Once'), { 'idempotency-key': '"k"' })).toMatchObject({
    status: 201,
    body: first.body,
    headers: { 'idempotent-replayed': 'true', etag: first.headers.etag },
  });
  const other = await app.post('/api/posts', post('Other'), { 'idempotency-key': 'k' });
  expect(other.body.code).toBe('IDEMPOTENCY_KEY_REUSED');
});

test('a stale form gets 409', async () => {
  const hidden = hiddenFields(await app.get('/posts/3/edit', BROWSER), '/posts/3');
  await app.put('/api/posts/3', post('Theirs'));
  const { body } = await app.submit('/posts/3', { ...hidden, ...post('Mine') }, { accept: '*/*' });
  expect(body).toMatchObject({ status: 409, code: 'EDIT_CONFLICT' });
});

test('ALLOWED_ORIGINS and PUBLIC_URL let their pages write', async () => {
  const [ALLOWED_ORIGINS, PUBLIC_URL] = ['https://app.example.com', 'https://blog.example.com'];
  const open = await app.variant({ ALLOWED_ORIGINS, PUBLIC_URL });
  const { status, headers } = await open.post('/api/posts', post('A'), { origin: ALLOWED_ORIGINS });
  expect([status, headers['access-control-allow-origin']]).toEqual([201, ALLOWED_ORIGINS]);
  expect((await open.submit('/posts', post('B'), { origin: PUBLIC_URL })).status).toBe(303);
  expect((await open.get('/metrics')).text).toContain('faultline_log_lines_dropped_total');
});

test('the new settings are refused by name when they are wrong', async () => {
  const wrong = { PUBLIC_URL: 'x', ALLOWED_ORIGINS: '*', KEEP_ALIVE_TIMEOUT_MS: 'x' };
  const program = launch(wrong);
  expect(await program.exited).toBe(1);
  for (const name of Object.keys(wrong)) expect(program.output()).toContain(` ${name} must`);
});
