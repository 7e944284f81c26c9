// Needs a Docker engine. Its project, volume, port and settings are its own, so it touches no real data.
import { spawnSync } from 'node:child_process';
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

const hasPlugin = spawnSync('docker', ['compose', 'version']).status === 0;
const cwd = temporaryFolder();
const PORT = await freePort();
const TOKEN = 'a$b#c d';
const asAdmin = { authorization: `Bearer ${TOKEN}` };
fs.writeFileSync(`${cwd}/settings`, `PORT=${PORT}\nADMIN_TOKEN='${TOKEN}'\n`);

const project = `faultline-test-${randomUUID().slice(0, 8)}`;
const command = `${hasPlugin ? 'docker compose' : 'docker-compose'} -p ${project} -f '${ROOT}/docker-compose.yml' --env-file '${cwd}/settings'`;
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
  await shell('docker compose up --build --detach');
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

test('the documented backup and restore bring back what was there', async () => {
  const manual = fs.readFileSync(`${ROOT}/docs/operations.md`, 'utf8');
  const [backup, ...restore] = /```sh\n(docker compose exec.*?)```/s.exec(manual)[1].split('\n');
  const before = await everything();
  await shell(backup);
  expect((await client.send('DELETE', '/api/posts/6', { headers: asAdmin })).status).toBe(200);
  await shell(restore.join('\n'));
  await untilReady();
  expect(await everything()).toEqual(before);
});
