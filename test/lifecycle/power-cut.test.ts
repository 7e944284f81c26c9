import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { scratchDatabase } from '../support/database.js';
import { canMountImages, cuttableDisk } from '../support/disks.js';
import { times } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { aPost } from '../support/samples.js';

test.runIf(canMountImages)(
  'no answered write is lost in a cut: after the first start, across a checkpoint, or after a stop',
  async () => {
    const answered = [];
    let [disk, program, client] = [await cuttableDisk()];

    async function start() {
      program = disk.launch();
      client = await program.ready();
      for (const post of answered)
        expect((await client.get(`/api/posts/${post.id}`)).body).toEqual(post);
    }
    async function write(overrides) {
      const { status, body } = await client.post('/api/posts', aPost(overrides));
      expect(status).toBe(201);
      answered.push(body);
    }
    async function cut(signal) {
      await program.stop(signal);
      disk = await disk.afterPowerCut();
      // As after a restart of the machine.
      const lock = `${disk.path}/new/data/lock`;
      if (fs.existsSync(lock)) fs.utimesSync(lock, 0, 0);
      await start();
    }

    await start();
    await times(50, () => write());
    await cut('SIGKILL');

    const lastCheckpoint = () =>
      fs.readFileSync(`${disk.path}/new/data/postgres/global/pg_control`, 'hex');
    await write();
    const before = lastCheckpoint();
    // Random, so that it cannot be compressed, and 16 MB of it set off a checkpoint.
    for (let n = 0; n < 200; n += 1)
      await write({ content: randomBytes(75_000).toString('base64') });
    await eventually(() => expect(lastCheckpoint()).not.toBe(before));
    await times(10, () => write());
    await cut('SIGKILL');

    await times(20, () => write());
    await cut('SIGTERM');
    expect((await client.get('/api/posts')).body.totalElements).toBe(5 + 281);
  },
  240_000,
);

test('a start needs no help after a cut has emptied postmaster.pid and lock.owner', async () => {
  const env = await scratchDatabase();
  for (const name of ['postgres/postmaster.pid', 'lock.owner'])
    fs.writeFileSync(`${env.DATA_DIR}/${name}`, '');
  fs.mkdirSync(`${env.DATA_DIR}/lock`);
  const lastHeartbeat = new Date(Date.now() - 15_000);
  fs.utimesSync(`${env.DATA_DIR}/lock`, lastHeartbeat, lastHeartbeat);
  expect((await (await launch(env).ready()).get('/api/posts')).body.totalElements).toBe(5);
});
