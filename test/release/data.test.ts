// scripts/capture-release.ts had the release itself store this data, and ended it with SIGKILL.
import fs from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { PGlite } from '@electric-sql/pglite';
import { extract } from 'tar';
import { expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { anInvoice } from '../invoices/samples.js';
import { BROWSER } from '../support/http.js';
import { launch, ROOT, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';
import { LAST_RELEASE } from './releases.js';

const DATABASE = inject('postgresUrl') ? 'postgres' : 'embedded';

function keptBy(release, name) {
  return brotliDecompressSync(fs.readFileSync(`${ROOT}/test/release/${release}/${name}.br`));
}

async function restore(release) {
  const kept = (name) => keptBy(release, name);
  if (inject('postgresUrl')) {
    const DATABASE_URL = await createDatabase(inject('postgresUrl'));
    await sql(DATABASE_URL, kept('postgres.sql').toString());
    return { env: { DATABASE_URL }, rows: JSON.parse(kept('postgres-rows.json')) };
  }
  const cwd = scratchFolder();
  extract({ cwd, sync: true }).end(kept('embedded.tar'));
  expect(fs.existsSync(`${cwd}/data/postgres/postmaster.pid`)).toBe(true);
  // The archive keeps no times for folders, and a fresh lock would be waited for.
  fs.utimesSync(`${cwd}/data/lock`, 0, 0);
  return { env: { DATA_DIR: `${cwd}/data` }, rows: JSON.parse(kept('embedded-rows.json')) };
}

test.each([
  ['7647803', 'INV-A\u200B'],
  ['8670783', 'INV-\u0391'],
  [LAST_RELEASE, 'INV-\u0391'],
])('what %s stored opens whole, and can be worked with', async (release, oddNumber) => {
  const { env, rows } = await restore(release);
  const client = await launch(env).ready();
  expect([rows.posts.content.length, rows.invoices.content.length]).toEqual([8, 8]);

  for (const [name, page] of Object.entries(rows)) {
    expect((await client.get(`/api/${name}?pageSize=100`)).body).toEqual(page);
    for (const row of page.content) {
      expect((await client.get(`/api/${name}/${row.id}`)).body).toEqual(row);
      expect((await client.get(`/${name}/${row.id}`, BROWSER)).status).toBe(200);
    }
  }

  expect((await client.get('/api/posts/2')).status).toBe(404);
  expect((await client.post('/api/posts', aPost())).body.id).toBeGreaterThan(10);
  expect((await client.post('/api/invoices', anInvoice({ number: 'inv-a' }))).status).toBe(409);
  expect((await client.put('/api/posts/6', aPost())).status).toBe(200);
  expect((await client.post('/api/invoices/7/pay')).body.number).toBe(oddNumber);
});

/** Keys expire after a day, and the capture is older than that. */
async function renewKeys({ DATABASE_URL, DATA_DIR }) {
  const renew = 'UPDATE "IdempotencyKey" SET "createdAt" = now()';
  if (DATABASE_URL) return sql(DATABASE_URL, renew);
  const pglite = await PGlite.create(`${DATA_DIR}/postgres`);
  await pglite.exec(renew);
  await pglite.close();
}

test.each(['8670783', LAST_RELEASE])('the ETags and keys of %s still work', async (release) => {
  const { env } = await restore(release);
  const { etags, keyedWrites } = JSON.parse(keptBy(release, `${DATABASE}-tags-and-keys.json`));
  expect([Object.keys(etags).length, keyedWrites.length]).toEqual([16, 15]);
  await renewKeys(env);
  const client = await launch(env).ready();

  for (const { request, answer } of keyedWrites) {
    const { status, headers, text } = await client.send(request.method, request.path, request);
    const { etag = null, location = null } = headers;
    expect({ status, etag, location, text }).toEqual(answer);
    expect(headers['idempotent-replayed']).toBe('true');
  }
  for (const [path, etag] of Object.entries(etags)) {
    const { status, headers } = await client.get(path, { 'if-none-match': etag });
    expect([status, headers.etag]).toEqual([304, etag]);
  }
  const edit = { json: aPost(), headers: { 'if-match': etags['/api/posts/1'] } };
  expect((await client.send('PUT', '/api/posts/1', edit)).status).toBe(200);
  expect((await client.send('PUT', '/api/posts/1', edit)).status).toBe(412);
});
