// Needs a Docker engine, and Compose 2 or later.
// Its project, volume, port and settings are its own, so it touches no real data.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { afterAll, expect, test, vi } from 'vitest';
import { freePort } from '../../scripts/postgres-server.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { expectExamplesToOpen } from '../support/examples.js';
import { BROWSER, clientFor } from '../support/http.js';
import { ROOT } from '../support/process.js';
import { aPost } from '../support/samples.js';
import { run } from '../support/shell.js';

vi.setConfig({ testTimeout: 1_200_000, hookTimeout: 300_000 });

const cwd = temporaryFolder();
const PORT = await freePort();
const TOKEN = 'a$b#c d';
const asAdmin = { authorization: `Bearer ${TOKEN}` };
fs.writeFileSync(`${cwd}/settings`, `PORT=${PORT}\nADMIN_TOKEN='${TOKEN}'\n`);

// A copy that can be edited, with the modes of a clone that was made under `umask 027`.
const clone = `${cwd}/clone`;
const files = await run(ROOT, ['git', 'ls-files', '--cached', '--others', '--exclude-standard']);
for (const name of files.split('\n').filter((name) => fs.existsSync(`${ROOT}/${name}`)))
  fs.cpSync(`${ROOT}/${name}`, `${clone}/${name}`);
await run(cwd, ['chmod', '-R', 'o=', clone]);

const project = `faultline-test-${randomUUID().slice(0, 8)}`;
const command = `docker compose -p ${project} -f '${clone}/docker-compose.yml' --env-file '${cwd}/settings'`;
const shell = (script) =>
  run(cwd, ['sh', '-ec', `exec </dev/null\n${script.replaceAll('docker compose', command)}`], {
    POSTGRES_PASSWORD: '',
  });
afterAll(() => shell('docker compose down --volumes --rmi local').finally(() => removeFolder(cwd)));

const client = clientFor(`http://127.0.0.1:${PORT}`);
const untilReady = () =>
  vi.waitFor(async () => expect((await client.get('/readyz')).status).toBe(200), {
    timeout: 120_000,
    interval: 250,
  });
const everything = async () => (await client.get('/api/posts')).body.content;

test('up prints the address to open, and no warning', async () => {
  await shell('docker compose up --detach');
  await untilReady();
  const logs = await shell('docker compose logs app');
  expect(logs).toContain(`listening on ${client.url}`);
  expect(logs).not.toContain('"level":40');
});

test('the API and the pages answer, and a single-quoted token arrives whole', async () => {
  expect((await client.get('/api/posts/6')).body.code).toBe('POST_NOT_FOUND');
  expect((await client.get('/api/posts/6', BROWSER)).view).toBe('404');
  for (const path of ['/', '/posts', '/assets/site.css'])
    expect((await client.get(path, BROWSER)).status, path).toBe(200);
  await expectExamplesToOpen(client);
  expect((await client.post('/api/posts', aPost())).status).toBe(401);
  expect((await client.post('/api/posts', aPost(), asAdmin)).status).toBe(201);
});

test('with the database stopped it answers 503, and it recovers by itself', async () => {
  await shell('docker compose stop db');
  expect((await client.get('/api/posts')).body.code).toBe('DATABASE_UNAVAILABLE');
  await shell('docker compose start db');
  await untilReady();
});

test('down and up keep the data', async () => {
  const before = await everything();
  await shell('docker compose down; docker compose up --detach');
  await untilReady();
  expect([before.length, await everything()]).toEqual([6, before]);
});

test('after an edit, up runs the new code, unless it is told not to build', async () => {
  fs.appendFileSync(`${clone}/public/site.css`, '/* An edit */');
  const hasEditAfter = async (flags) => {
    await shell(`docker compose up --detach ${flags}`);
    await untilReady();
    return (await client.get('/assets/site.css')).text.includes('An edit');
  };
  expect([await hasEditAfter('--no-build'), await hasEditAfter('')]).toEqual([false, true]);
});

const manual = fs.readFileSync(`${ROOT}/docs/operations.md`, 'utf8');
const [backup, restore] = Array.from(
  manual.split('### Compose')[1].matchAll(/```sh\n(.*?)```/gs),
  ([, lines]) => lines,
);

test('the documented backup and restore bring back what was there, with no redirection', async () => {
  expect(backup + restore).not.toMatch(/[<>]/);
  const before = await everything();
  await shell(backup);
  expect((await client.send('DELETE', '/api/posts/6', { headers: asAdmin })).status).toBe(200);
  await shell(restore);
  await untilReady();
  expect(await everything()).toEqual(before);
});

test.each([
  ['cut short', (dump) => fs.truncateSync(dump, fs.statSync(dump).size - 200)],
  ['missing', (dump) => fs.rmSync(dump)],
])('a dump that is %s drops nothing, even if every line is run', async (_, spoil) => {
  expect((await client.post('/api/posts', aPost(), asAdmin)).status).toBe(201);
  const before = await everything();
  spoil(`${cwd}/faultline.dump`);
  await shell(`set +e\n${restore}`);
  await untilReady();
  expect(await everything()).toEqual(before);
});
