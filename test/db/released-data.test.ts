// scripts/capture-release.ts had the release itself store this data, and ended it with SIGKILL.
import fs from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { extract } from 'tar';
import { expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { BROWSER } from '../support/http.js';
import { launch, ROOT, scratchFolder } from '../support/process.js';
import { anInvoice, aPost } from '../support/samples.js';

async function restore(release) {
  const kept = (name) =>
    brotliDecompressSync(fs.readFileSync(`${ROOT}/test/release/${release}/${name}.br`));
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

test('what 7647803 stored opens whole, and can be worked with', async () => {
  const { env, rows } = await restore('7647803');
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
  expect((await client.post('/api/invoices/7/pay')).body.number).toBe('INV-A\u200B');
});
