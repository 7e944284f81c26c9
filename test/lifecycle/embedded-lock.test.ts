import fs from 'node:fs';
import net from 'node:net';
import { hostname } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { lockFolder } from '../../src/db/embedded/folder-lock.js';
import { isHeld, listenAt, socketAddress } from '../../src/db/embedded/owner-socket.js';
import { scratchDatabase } from '../support/database.js';
import { times } from '../support/http.js';
import { launch, openRequest, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';

const ownerOf = (folder) => fs.readFileSync(`${folder}/lock.owner`, 'utf8');
const socketOf = (folder) => socketAddress(folder, ownerOf(folder));
/** As if the owner had been silent for a long time. */
const ageLock = (folder) => fs.utimesSync(`${folder}/lock`, 0, 0);

/** The size and time of each file of the database. */
function filesIn(folder) {
  return fs.readdirSync(`${folder}/postgres`, { recursive: true }).map((name) => {
    const { size, mtimeMs } = fs.statSync(`${folder}/postgres/${name}`);
    return `${name} ${size} ${mtimeMs}`;
  });
}

async function pausedOwner() {
  const env = await scratchDatabase();
  const owner = launch(env);
  const client = await owner.ready();
  // This waits for the tidying that follows a start, which a pause must not cut in two.
  await times(2, () => client.post('/api/posts', aPost()));
  const request = await openRequest(client, '/api/posts', aPost());
  owner.signalGroup('SIGSTOP');
  return { env, owner, client, request, folder: env.DATA_DIR };
}

test('while the owner is paused, a second start is refused before it opens the database', async () => {
  const { env, owner, client, folder } = await pausedOwner();
  ageLock(folder);
  const before = filesIn(folder);
  // As a supervisor that keeps trying would, this fills the socket's queue.
  const socket = await socketOf(folder);
  expect(await times(600, () => isHeld(socket))).not.toContain(false);
  for (const PORT of ['0', new URL(client.url).port]) {
    const second = launch({ ...env, PORT });
    expect(await second.exited).toBe(1);
    expect(second.lines()).toEqual([expect.stringMatching(`process ${owner.pid}.*suspended`)]);
  }
  expect(filesIn(folder)).toEqual(before);
});

test.each([
  ['is resumed with a write waiting', ({ request }) => void request.finish()],
  ['is told to stop', ({ owner }) => owner.signalGroup('SIGTERM')],
  ['loses its terminal', ({ owner }) => owner.signalGroup('SIGHUP')],
])('a process whose lock was taken writes nothing when it %s', async (_, meanwhile) => {
  const paused = await pausedOwner();
  const { env, owner, folder } = paused;
  // From another container, the socket cannot be seen.
  fs.rmSync(await socketOf(folder));
  ageLock(folder);
  const taker = launch(env);
  const client = await taker.ready();
  const written = await times(3, async () => (await client.post('/api/posts', aPost())).body);

  taker.signalGroup('SIGSTOP');
  const before = filesIn(folder);
  meanwhile(paused);
  owner.signalGroup('SIGCONT');
  expect(await owner.exited).not.toBe(0);
  expect(filesIn(folder)).toEqual(before);
  expect(fs.existsSync(`${folder}/lock`)).toBe(true);
  taker.signalGroup('SIGCONT');
  expect(await taker.stop()).toBe(0);

  const next = launch(env);
  const { content } = (await (await next.ready()).get('/api/posts?pageSize=99')).body;
  expect(content).toEqual(expect.arrayContaining(written));
  expect(next.logs().filter(({ level }) => level > 30)).toEqual([]);
});

test('a stop does not close a database whose lock has just been taken, and says why', async () => {
  const env = await scratchDatabase();
  const program = launch(env);
  await program.ready();
  fs.writeFileSync(`${env.DATA_DIR}/lock.owner`, '1@elsewhere');
  expect(await program.stop()).toBe(1);
  expect(program.logs().at(-1)).toMatchObject({ level: 60, msg: expect.stringMatching(/lost/) });
  // Closing would have removed it.
  expect(fs.existsSync(`${env.DATA_DIR}/postgres/postmaster.pid`)).toBe(true);
});

test("after a crash, the next start needs no help, even if another program has the owner's id", async () => {
  const env = await scratchDatabase();
  const crashed = launch(env);
  await crashed.ready();
  await crashed.stop('SIGKILL');
  const [folder, deadSocket] = [env.DATA_DIR, await socketOf(env.DATA_DIR)];
  fs.writeFileSync(`${folder}/lock.owner`, ownerOf(folder).replace(/\d+/, process.pid));
  const socket = await socketOf(folder);
  fs.renameSync(deadSocket, socket);
  ageLock(folder);
  expect((await (await launch(env).ready()).get('/readyz')).status).toBe(200);
  expect(fs.existsSync(socket)).toBe(false);
});

test("a dead owner's lock is taken over even if its time lies in the future, and the wait is logged", async () => {
  const folder = scratchFolder();
  const tomorrow = new Date(Date.now() + 86_400_000);
  fs.mkdirSync(`${folder}/lock`);
  fs.utimesSync(`${folder}/lock`, tomorrow, tomorrow);
  fs.writeFileSync(`${folder}/lock.owner`, `${process.pid}@${hostname()}`);
  const warnings = [];
  const lock = await lockFolder(folder, { warn: (line) => warnings.push(line) });
  await lock.release();
  expect(warnings).toEqual([expect.stringContaining('is locked. Waiting up to 2 s')]);
});

test('the owner is found through a link and a long path, and a copy of its folder is free', async () => {
  const parent = scratchFolder();
  const folder = `${parent}/${'long'.repeat(50)}`;
  fs.mkdirSync(folder);
  fs.symlinkSync(folder, `${parent}/link`);
  const lock = await lockFolder(folder, {});
  await expect(lockFolder(`${parent}/link`, {})).rejects.toThrow('suspended');

  fs.cpSync(folder, `${parent}/copy`, { recursive: true });
  ageLock(`${parent}/copy`);
  await (await lockFolder(`${parent}/copy`, {})).release();
  await lock.release();
  expect(fs.existsSync(await socketOf(folder))).toBe(false);
});

test('a socket that cannot be made stops nothing', async () => {
  const address = `${scratchFolder()}/missing/socket`;
  const stop = await listenAt(address);
  expect(await isHeld(address)).toBe(false);
  stop();
});

test('a start waits a moment for an owner that is just stopping', async () => {
  const folder = scratchFolder();
  const first = await lockFolder(folder, {});
  const firstOwner = ownerOf(folder);
  setTimeout(first.release, 300);
  await (await lockFolder(folder, {})).release();
  expect(ownerOf(folder)).not.toBe(firstOwner);
});

test('a start calls a silent owner only once', async () => {
  const folder = scratchFolder();
  fs.writeFileSync(`${folder}/lock.owner`, '1@elsewhere@one');
  let calls = 0;
  const owner = net.createServer(() => (calls += 1)).listen(await socketOf(folder));
  onTestFinished(() => owner.close());
  await expect(lockFolder(folder, {})).rejects.toThrow('suspended');
  expect(calls).toBe(1);
});

test('the app goes on if only lock.owner is deleted', async () => {
  const env = await scratchDatabase();
  const client = await launch(env).ready();
  fs.rmSync(`${env.DATA_DIR}/lock.owner`);
  expect((await client.post('/api/posts', aPost())).status).toBe(201);
});
