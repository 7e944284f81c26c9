import fs from 'node:fs';
import { pino } from 'pino';
import { expect, inject, test } from 'vitest';
import { openEmbedded } from '../../src/db/embedded.js';
import { launch, ROOT, scratchFolder } from '../support/process.js';
import { run } from '../support/shell.js';

function folderWithData() {
  const cwd = scratchFolder();
  fs.cpSync(inject('embeddedTemplate'), `${cwd}/data`, { recursive: true });
  return cwd;
}

async function withDatabase(cwd, work) {
  const db = await openEmbedded(`${cwd}/data`, { log: pino({ level: 'silent' }) });
  return db.query(work).finally(() => db.close());
}

test("the manual's backup can be run twice, and its restore gives the later data", async () => {
  const manual = fs
    .readFileSync(`${ROOT}/docs/operations.md`, 'utf8')
    .split('### The embedded database')[1];
  const [backup, restore] = Array.from(manual.matchAll(/```sh\n(.*?)```/gs), ([, code]) => code);
  const cwd = folderWithData();
  await run(cwd, ['sh', '-ec', backup]);
  await withDatabase(cwd, ({ post }) => post.delete({ where: { id: 1 } }));
  await run(cwd, ['sh', '-ec', backup]);
  for (let round = 0; round < 2; round += 1) {
    fs.rmSync(`${cwd}/data/postgres/global`, { recursive: true });
    await run(cwd, ['sh', '-ec', restore]);
  }
  expect(await withDatabase(cwd, ({ post }) => post.count())).toBe(4);
});

test('a copy without its empty folders opens whole', async () => {
  const cwd = folderWithData();
  expect(await run(cwd, 'find data -type d -empty -print -delete'.split(' '))).toContain(
    'pg_notify',
  );
  expect(await withDatabase(cwd, ({ post }) => post.count())).toBe(5);
});

test.each(['postgres/global/pg_control', 'postgres/pg_wal'])(
  '%s is named if it may not be written',
  async (name) => {
    const cwd = folderWithData();
    const isRoot = process.getuid() === 0;
    if (isRoot) await run(cwd, ['chown', '-R', 'nobody', '.']);
    fs.chmodSync(`${cwd}/data/${name}`, 0o500);
    // Root may write anything, so it steps down once the code has loaded.
    const code = `const { openEmbedded } = await import('${ROOT}/dist/db/embedded.js');
    if (${isRoot}) process.setuid('nobody');
    await openEmbedded('data', {}).catch(({ message }) => console.log(message));`;
    const program = launch(
      {},
      { cwd, command: [process.execPath, '--input-type=module', '-e', code] },
    );
    await program.exited;
    fs.chmodSync(`${cwd}/data/${name}`, 0o700);
    expect(program.lines()).toEqual([
      expect.stringMatching(`permission denied.*data/${name}.*owner`),
    ]);
  },
);
