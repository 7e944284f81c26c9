// The order of writes, flushes and answers, which any machine can watch. power-cut.test.ts has real cuts.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { scratchDatabase } from '../support/database.js';
import { eventually, launch, MAIN, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';

function watched(env) {
  const errors = `${scratchFolder()}/errors`;
  const program = launch(env, {
    command: [process.execPath, '--import', `${import.meta.dirname}/watch-disk.js`, MAIN],
    // A file, which has each event before the answer that follows it is sent.
    stdio: ['pipe', 'pipe', fs.openSync(errors, 'w')],
  });
  const lines = () => fs.readFileSync(errors, 'utf8').trim().split('\n');
  return { ...program, lines, events: () => lines().map((line) => line.replace('disk: ', '')) };
}

async function eventsUpToAnswer(program, request) {
  const start = program.events().length;
  const { status } = await request();
  const events = program.events().slice(start);
  return events.slice(0, events.indexOf(`answer ${status}`) + 1);
}

test('a new database is flushed before its rename, and each commit before its answer', async () => {
  const parent = scratchFolder();
  const DATA_DIR = `${parent}/new/data`;
  const program = watched({ DATA_DIR });
  const client = await program.ready();

  const events = program.events();
  const [before, after] = [events.splice(0, events.indexOf('rename')), events];
  const files = before.filter((event) => event.startsWith('holds'));
  expect(files.length).toBeGreaterThan(500);
  expect(files.filter((file) => !before.includes(file.replace('holds', 'flush')))).toEqual([]);
  // PostgreSQL flushes folders too, as in the checkpoint that follows a start.
  await eventually(() => expect(program.events()).toContain(`flush ${DATA_DIR}/postgres/pg_xact`));
  for (const folder of [DATA_DIR, `${parent}/new`, parent])
    expect(after).toContain(`flush ${folder}`);

  for (const [request, status] of [
    [() => client.post('/api/posts', aPost()), 201],
    [() => client.post('/api/posts', aPost(), { 'idempotency-key': 'one' }), 201],
    [() => client.submit('/posts', aPost()), 303],
    [() => client.delete('/api/posts/1'), 200],
  ]) {
    const order = (await eventsUpToAnswer(program, request)).filter((event) =>
      /pg_wal\/0|answer/.test(event),
    );
    const log = order.findLast((event) => event.startsWith('write')).slice('write '.length);
    expect(order.slice(-3)).toEqual([`write ${log}`, `flush ${log}`, `answer ${status}`]);
  }
});

test('a read checks the lock once', async () => {
  const program = watched(await scratchDatabase());
  const client = await program.ready();
  const counts = [];
  // The fewest, because the housekeeping's own queries come in between.
  for (let read = 0; read < 20; read += 1) {
    const events = await eventsUpToAnswer(program, () => client.get('/api/posts/1'));
    counts.push(events.filter((event) => event === 'check lock').length);
  }
  expect(Math.min(...counts)).toBe(1);
});

test('a first start works where a folder cannot be flushed, and a scanner holds a file for a while', async () => {
  const env = { DATA_DIR: scratchFolder(), GRACEFUL_FS_PLATFORM: 'win32', RENAMES_TO_REFUSE: '15' };
  const program = watched(env);
  expect((await (await program.ready()).post('/api/posts', aPost())).status).toBe(201);
  expect(await program.stop()).toBe(0);
});

test('a rename that is refused for good gets advice about scanners, not about ownership', async () => {
  const program = watched({ DATA_DIR: scratchFolder(), RENAMES_TO_REFUSE: '1' });
  expect(await program.exited).toBe(1);
  expect(program.lines().at(-1)).toMatch(/cannot be opened: EPERM.*virus scanner.*Start again\.$/);
});
