import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { expect, inject, test } from 'vitest';
import { scratchDatabase } from '../support/database.js';
import { canMount, smallDisk } from '../support/disks.js';
import { launch, ROOT } from '../support/process.js';
import { aPost } from '../support/samples.js';

/** Random, so that it cannot be compressed. */
const aLargePost = () => aPost({ content: randomBytes(75_000).toString('base64') });

async function diskWithData(megabytes) {
  const disk = await smallDisk(megabytes);
  fs.cpSync(inject('embeddedTemplate'), `${disk.path}/new/data`, { recursive: true });
  return disk;
}

test.runIf(canMount)(
  'a panic on a full disk ends the process with its reason, and loses nothing',
  async () => {
    // The tables fit, and a second file of the write-ahead log does not.
    const disk = await diskWithData(52);
    const program = disk.launch();
    const client = await program.ready();
    const answered = [];
    for (let n = 0; n < 2000; n += 1) {
      const response = await client.post('/api/posts', aLargePost()).catch(() => undefined);
      if (!response) break;
      expect([201, 503]).toContain(response.status);
      if (response.status === 201) answered.push(response.body);
    }
    expect(await program.exited).toBe(1);
    expect(program.logs().at(-1)).toMatchObject({
      level: 60,
      msg: expect.stringMatching(/database has stopped.*could not .*No space left on device/),
    });

    const refused = disk.launch();
    expect(await refused.exited).toBe(1);
    expect(refused.lines().at(-1)).toMatch(/cannot be opened: .*No space left on device/i);

    await disk.resize(200);
    const next = await disk.launch().ready();
    expect(answered.length).toBeGreaterThan(10);
    for (const post of answered)
      expect((await next.get(`/api/posts/${post.id}`)).body).toEqual(post);
  },
);

test.runIf(canMount)(
  'a write that only lacks space is a 503, and works once there is some',
  async () => {
    const disk = await diskWithData(60);
    const client = await disk.launch().ready();
    await client.post('/api/posts', aPost());
    expect(() => fs.writeFileSync(`${disk.path}/filler`, Buffer.alloc(60e6))).toThrow('ENOSPC');
    expect((await client.post('/api/posts', aLargePost())).body.code).toBe('DATABASE_UNAVAILABLE');
    expect((await client.get('/api/posts/1')).status).toBe(200);
    fs.rmSync(`${disk.path}/filler`);
    expect((await client.post('/api/posts', aLargePost())).status).toBe(201);
  },
);

test.runIf(canMount)('a first start on a full disk says so', async () => {
  const program = (await smallDisk(10)).launch();
  expect(await program.exited).toBe(1);
  expect(program.lines().at(-1)).toMatch(/cannot be opened: No space left on device$/);
});

test("a start on a damaged checkpoint gives PostgreSQL's reason", async () => {
  const env = await scratchDatabase();
  const log = `${env.DATA_DIR}/postgres/pg_wal`;
  for (const name of fs.readdirSync(log).filter((name) => /^0/.test(name)))
    fs.writeFileSync(`${log}/${name}`, Buffer.alloc(2 ** 24));
  const program = launch(env);
  expect(await program.exited).toBe(1);
  expect(program.lines()).toEqual([
    expect.stringMatching(/cannot be opened: could not locate a valid checkpoint record/),
  ]);
});

test.each([
  ['COPY "Post" FROM STDIN', 'protocol synchronization was lost'],
  // PGlite would report this one as a success.
  ["SELECT repeat('[', 1000000)::jsonb", 'Maximum call stack size exceeded'],
])('%s ends the process, and an ordinary SQL error does not', async (statement, reason) => {
  const code = `const { openEmbedded } = await import('${ROOT}/dist/db/embedded.js');
    const log = { fatal: console.log, warn: console.log, info() {} };
    const db = await openEmbedded(process.env.DATA_DIR, { log });
    for (const sql of [${JSON.stringify("SELECT E'\\n1 [2] PANIC: no'::int")}, ${JSON.stringify(statement)}])
      await db.query((prisma) => prisma.$queryRawUnsafe(sql)).catch(({ name }) => console.log(name));
    await db.close();`;
  const command = [process.execPath, '--input-type=module', '-e', code];
  const program = launch(await scratchDatabase(), { command });
  expect([await program.exited, program.lines()]).toEqual([
    1,
    ['DataAccessError', expect.stringMatching(`database has stopped.*${reason}`)],
  ]);
});
