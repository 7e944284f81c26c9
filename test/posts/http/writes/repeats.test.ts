import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { startApp, withBrokenWrites } from '../../../support/app.js';
import { clientFor, tally, times } from '../../../support/http.js';
import { eventually } from '../../../support/process.js';
import { expectWellFormedError } from '../../../support/error-response.js';
import { tcpProxy } from '../../../support/proxy.js';
import { aPost, faultsIn } from '../../../support/samples.js';

const app = await startApp();
const newKey = () => ({ 'idempotency-key': randomUUID() });
const count = async () => (await app.get('/api/posts')).body.totalElements;
const essence = ({ status, text, headers }) => [
  status,
  text,
  headers.location,
  headers.etag,
  headers['content-type'],
];

test.each([
  ['POST', () => '/api/posts'],
  ['PUT', (path) => path],
  ['DELETE', (path) => path],
])('a repeated %s gets its first success again, on any instance (%#)', async (method, pathFor) => {
  const { location, etag } = (await app.post('/api/posts', aPost())).headers;
  const options = { json: aPost(), headers: { ...newKey(), 'if-match': etag } };
  const first = await app.send(method, pathFor(location), options);
  const repeat = await (await app.variant({})).send(method, pathFor(location), options);
  expect(first.status).toBeLessThan(300);
  expect(essence(repeat)).toEqual(essence(first));
  expect([first, repeat].map((r) => r.headers['idempotent-replayed'])).toEqual([undefined, 'true']);
});

test('twenty repeats at once make one row', async () => {
  const [before, post, key] = [await count(), aPost(), newKey()];
  const responses = await times(20, () => app.post('/api/posts', post, key));
  expect(tally(responses)).toEqual({ 201: 20 });
  expect(responses.filter(({ headers }) => !headers['idempotent-replayed'])).toHaveLength(1);
  expect(await count()).toBe(before + 1);
});

test('a connection that is cut after the commit, and a retry, make one row', async () => {
  const port = await tcpProxy(new URL(app.url).port, (client, server) =>
    client.pipe(server).once('data', () => client.destroy()),
  );
  const [before, post, key] = [await count(), aPost(), newKey()];
  const unlucky = clientFor(`http://127.0.0.1:${port}`);
  await expect(unlucky.post('/api/posts', post, key)).rejects.toThrow();
  expect((await app.post('/api/posts', post, key)).headers['idempotent-replayed']).toBe('true');
  expect(await count()).toBe(before + 1);
});

test('the same key with another body, path, method or condition is refused', async () => {
  const [post, headers] = [aPost(), newKey()];
  await app.send('PUT', '/api/posts/1', { json: post, headers });
  for (const [method, path, json, extra] of [
    ['PUT', '/api/posts/1', aPost()],
    ['PUT', '/api/posts/2', post],
    ['DELETE', '/api/posts/1', post],
    ['PUT', '/api/posts/1', post, { 'if-match': '"1-1"' }],
  ]) {
    const response = await app.send(method, path, { json, headers: { ...headers, ...extra } });
    expectWellFormedError(response, 'IDEMPOTENCY_KEY_REUSED');
  }
});

test('a failed write leaves its key free', async () => {
  const key = newKey();
  const send = async (post) => (await app.post('/api/posts', post, key)).status;
  expect(await send({})).toBe(400);
  expect(await send(aPost({ title: 'Their 401 is not your 401' }))).toBe(409);
  expect(await withBrokenWrites(app.db, 'Post', () => send(aPost()))).toBe(500);
  expect(await send(aPost())).toBe(201);
});

test('a write whose key cannot be stored is not made', async () => {
  const before = await count();
  await app.sql(`ALTER TABLE "IdempotencyKey" ADD CONSTRAINT no CHECK (outcome = '') NOT VALID`);
  onTestFinished(() => app.sql('ALTER TABLE "IdempotencyKey" DROP CONSTRAINT no'));
  expect((await app.post('/api/posts', aPost(), newKey())).status).toBe(500);
  expect(await count()).toBe(before);
});

test('guards run before a replay', async () => {
  const [post, key] = [aPost(), newKey()];
  await app.post('/api/posts', post, key);
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  expect((await guarded.post('/api/posts', post, key)).status).toBe(401);
  expect((await app.post('/api/posts', post, { ...key, origin: 'null' })).status).toBe(403);
});

test('a key is the same quoted or bare', async () => {
  const post = aPost();
  await app.post('/api/posts', post, { 'idempotency-key': `"${'a key'.repeat(51)}"` });
  const repeat = await app.post('/api/posts', post, { 'idempotency-key': 'a key'.repeat(51) });
  expect(repeat.headers['idempotent-replayed']).toBe('true');
});

test.each([
  ['', 'invalid'],
  ['""', 'invalid'],
  [['a', 'b'], 'invalid'],
  ['clé', 'invalid'],
  ['k'.repeat(256), 'too_long'],
])('the key %j is refused as %s', async (key, code) => {
  const response = await app.post('/api/posts', aPost(), { 'idempotency-key': key });
  expect(faultsIn(response)).toEqual([`Idempotency-Key:${code}`]);
});

test('a key lasts 24 hours, and is then free, and swept', async () => {
  const age = (interval) =>
    app.sql(`UPDATE "IdempotencyKey" SET "createdAt" = now() - '${interval}'::interval`);
  const key = newKey();
  await app.post('/api/posts', aPost(), key);
  await age('23:59:00');
  expect((await app.post('/api/posts', aPost(), key)).status).toBe(422);
  await app.sql(`INSERT INTO "IdempotencyKey" SELECT n, '', '{}' FROM generate_series(1, 2500) n`);
  await age('24:01:00');
  expect((await app.post('/api/posts', aPost(), key)).status).toBe(201);

  await app.variant({});
  await eventually(async () =>
    expect(await app.db.query(({ idempotencyKey }) => idempotencyKey.count())).toBe(1),
  );
});
