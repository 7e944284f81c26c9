import { describe, expect, test } from 'vitest';
import { tally, times } from './http.js';
import { expectWellFormedError } from './error-response.js';

/** Adds the tests of If-Match and If-None-Match for one route. `column` holds text. */
export function describeConditionalWrite(
  app,
  { list, table, column, sample },
  method,
  suffix = '',
) {
  describe(`${method} ${list}/:id${suffix}`, () => {
    async function stored() {
      const { location, etag: stale } = (await app.post(list, sample())).headers;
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
        const { status, headers } = await write(
          form.replace('TAG', etag).replace(/"(-\w+)$/, '$1"'),
        );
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
      const change = `UPDATE "${table}" SET ${column} = 'Changed' WHERE id = ${body.id}`;
      await app.sql(change);
      expect((await app.get(location, { 'if-none-match': etag })).status).toBe(200);
      expectWellFormedError(await write(etag), 'PRECONDITION_FAILED');
      expect((await write((await app.get(location)).headers.etag)).status).toBe(200);
    });

    test('is a 404 for a missing row, whatever the tag', async () => {
      const { etag, write } = await stored();
      for (const tag of [etag, '*']) expect((await write(tag, `${list}/9999`)).status).toBe(404);
    });

    test('lets one of twenty writers with one tag through', async () => {
      const { etag, write } = await stored();
      const loser = { PUT: 412, DELETE: 404, POST: 409 }[method];
      expect(tally(await times(20, () => write(etag)))).toEqual({ 200: 1, [loser]: 19 });
    });
  });
}
