// A rolling upgrade: the last release, built from git, serves the same database as this code.
import fs from 'node:fs';
import { afterAll, expect, inject, test } from 'vitest';
import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { launch, ROOT, scratchFolder } from '../support/process.js';
import { run } from '../support/shell.js';
import { LAST_RELEASE } from './releases.js';

const cwd = temporaryFolder();
afterAll(() => removeFolder(cwd));
await run(ROOT, ['sh', '-c', `git archive ${LAST_RELEASE} | tar -x -C ${cwd}`]);
fs.symlinkSync(`${ROOT}/node_modules`, `${cwd}/node_modules`);
await run(cwd, [process.execPath, 'scripts/build.js']);
const command = [process.execPath, `${cwd}/dist/main.js`];

test('the last release runs beside this code, and each takes the tags of the other', async () => {
  const env = { DATABASE_URL: await createDatabase(inject('postgresUrl')) };
  const startOld = () => launch(env, { command }).ready();
  const tagOf = async (client, id) => (await client.get(`/api/invoices/${id}`)).headers.etag;
  const pay = (client, id, tag) =>
    client.post(`/api/invoices/${id}/pay`, undefined, { 'if-match': tag });

  const old = await startOld();
  const [changed, unchanged] = [await tagOf(old, 1), await tagOf(old, 3)];
  const current = await launch(env).ready();
  await sql(env.DATABASE_URL, 'UPDATE "Invoice" SET amount = amount * 100 WHERE id = 1');

  for (const client of [old, current]) expect((await pay(client, 1, changed)).status).toBe(412);
  expect((await pay(current, 3, unchanged)).status).toBe(200);
  const paid = await pay(await startOld(), 1, await tagOf(current, 1));
  expect([paid.body.amount, paid.headers.etag]).toEqual([237_875, await tagOf(current, 1)]);
});

test('the last release and this code refuse each other an embedded folder', async () => {
  const env = { DATA_DIR: `${scratchFolder()}/data` };
  const programs = [{ command }, {}];
  for (const [first, second] of [programs, programs.toReversed()]) {
    const owner = launch(env, first);
    await owner.ready();
    const refused = launch(env, second);
    expect(await refused.exited).toBe(1);
    expect(refused.output()).toContain(`in use by another Faultline (process ${owner.pid})`);
    expect(await owner.stop()).toBe(0);
  }
}, 180_000);
