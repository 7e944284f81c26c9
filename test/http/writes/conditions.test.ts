import { describe, expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { tally, times } from '../../support/http.js';
import { expectWellFormedError } from '../../support/promise.js';
import { anInvoice, aPost, faultsIn } from '../../support/samples.js';

const app = await startApp();

describe.each([
  ['PUT', 'posts', '', aPost],
  ['DELETE', 'posts', '', aPost],
  ['PUT', 'invoices', '', anInvoice],
  ['DELETE', 'invoices', '', anInvoice],
  ['POST', 'invoices', '/pay', anInvoice],
  ['POST', 'invoices', '/void', anInvoice],
])('%s /api/%s/:id%s', (method, list, suffix, sample) => {
  async function stored() {
    const { location, etag: stale } = (await app.post(`/api/${list}`, sample())).headers;
    const { headers, body } = await app.put(location, sample());
    const write = (tag, path = location, field = 'if-match') =>
      app.send(method, path + suffix, { json: sample(), headers: { [field]: tag } });
    return { location, stale, etag: headers.etag, body, write };
  }

  test('is refused for any tag but the current one, and changes nothing', async () => {
    const { location, stale, etag, body, write } = await stored();
    const odd = ['', '"*"', '"99999999999-1"', `"x,${etag.slice(1)}`, etag.replace('-', '-0')];
    for (const tag of [stale, `W/${stale}, "x"`, ...odd])
      expectWellFormedError(await write(tag), 'PRECONDITION_FAILED');
    expect(await app.get(location)).toMatchObject({ body, headers: { etag } });
  });

  test.each(['TAG', 'W/TAG', '"a,b", TAG , "1-1"', '*', 'TAG-gzip', 'W/TAG-br'])(
    'is made for %s',
    async (form) => {
      const { etag, write } = await stored();
      const { status, headers } = await write(form.replace('TAG', etag).replace(/"(-\w+)$/, '$1"'));
      expect([status, headers.etag === etag]).toEqual([200, false]);
    },
  );

  test('is refused if If-None-Match is * or has the current tag, and made otherwise', async () => {
    const { location, stale, etag, body, write } = await stored();
    const unless = (tag) => write(tag, location, 'if-none-match');
    for (const tag of ['*', etag, `${stale}, W/${etag}`, etag.replace(/"$/, '-gzip"')]) {
      const refused = await unless(tag);
      expectWellFormedError(refused, 'PRECONDITION_FAILED');
      expect(refused.body.message).toContain('If-None-Match');
    }
    expect(await app.get(location)).toMatchObject({ body, headers: { etag } });
    expect((await unless(`${stale}, "x"`)).status).toBe(200);
  });

  test('is refused after a change in SQL', async () => {
    const { location, etag, body, write } = await stored();
    const [table, column] = list === 'posts' ? ['Post', 'content'] : ['Invoice', 'name'];
    const change = `UPDATE "${table}" SET ${column} = 'Changed' WHERE id = ${body.id}`;
    await app.db.query((prisma) => prisma.$executeRawUnsafe(change));
    expect((await app.get(location, { 'if-none-match': etag })).status).toBe(200);
    expectWellFormedError(await write(etag), 'PRECONDITION_FAILED');
    expect((await write((await app.get(location)).headers.etag)).status).toBe(200);
  });

  test('is a 404 for a missing row, whatever the tag', async () => {
    const { etag, write } = await stored();
    for (const tag of [etag, '*']) expect((await write(tag, `/api/${list}/9999`)).status).toBe(404);
  });

  test('lets one of twenty writers with one tag through', async () => {
    const { etag, write } = await stored();
    const loser = { PUT: 412, DELETE: 404, POST: 409 }[method];
    expect(tally(await times(20, () => write(etag)))).toEqual({ 200: 1, [loser]: 19 });
  });
});

test('the ETag is strong, new after every write, and good for If-None-Match', async () => {
  const post = aPost();
  const { location, etag } = (await app.post('/api/posts', post)).headers;
  expect(etag).toMatch(/^"[^"]+"$/);
  expect((await app.get(location, { 'if-none-match': etag })).status).toBe(304);
  const tags = (await times(10, () => app.put(location, post))).map(({ headers }) => headers.etag);
  expect(new Set([etag, ...tags]).size).toBe(11);
});

test.each(['If-Match', 'If-None-Match'])('%s may list 100 tags, and no more', async (field) => {
  const put = (count) => {
    const tags = Array.from({ length: count }, (_, n) => `"${n + 1}-1"`).join();
    return app.send('PUT', '/api/posts/2', { json: aPost(), headers: { [field]: tags } });
  };
  expect((await put(100)).status).toBe(field === 'If-Match' ? 412 : 200);
  expect(faultsIn(await put(101))).toEqual([`${field}:too_long`]);
});

test('no member of a body is a condition', async () => {
  const stale = { version: '1-1', _version: '1-1', revision: 9, updatedAt: '2000-01-01' };
  expect((await app.put('/api/posts/1', aPost(stale))).status).toBe(200);
  expect((await app.send('POST', '/api/invoices/1/pay', { form: stale })).status).toBe(200);
});

test('a void invoice is not deleted by one who saw it open', async () => {
  const { location, etag } = (await app.post('/api/invoices', anInvoice())).headers;
  await app.post(`${location}/void`);
  expect((await app.send('DELETE', location, { headers: { 'if-match': etag } })).status).toBe(412);
});
