import fs from 'node:fs';
import { expect, test } from 'vitest';
import { eventually, launch, MAIN, scratchFolder } from '../support/process.js';

/** Kills the process in the middle of seeding, when the text of the third demo post reaches the database. */
const KILL_WHILE_SEEDING = `
  const { PGlite } = await import('${new URL('../../node_modules/@electric-sql/pglite/dist/index.js', import.meta.url)}');
  const { execProtocolRawSync } = PGlite.prototype;
  PGlite.prototype.execProtocolRawSync = function (message) {
    if (Buffer.from(message).includes('Translate the error')) process.kill(process.pid, 'SIGKILL');
    return execProtocolRawSync.call(this, message);
  };`;

test('kills during the very first start leave nothing half done, and a second process is refused', async () => {
  const cwd = scratchFolder();
  const creating = launch({}, { cwd });
  await eventually(() => expect(fs.readdirSync(`${cwd}/data/postgres.new`)).not.toEqual([]));
  await creating.stop('SIGKILL');

  const preload = `data:text/javascript,${encodeURIComponent(KILL_WHILE_SEEDING)}`;
  expect(
    await launch({}, { cwd, command: [process.execPath, '--import', preload, MAIN] }).exited,
  ).toBe('SIGKILL');

  const survivor = launch({}, { cwd });
  const client = await survivor.ready();
  expect((await client.get('/api/posts')).body.content.map(({ id }) => id)).toEqual([
    1, 2, 3, 4, 5,
  ]);

  const second = launch({}, { cwd });
  expect(await second.exited).toBe(1);
  expect(second.lines()).toEqual([
    expect.stringMatching(`DATA_DIR .*data is in use .*process ${survivor.pid}`),
  ]);
  expect((await client.get('/readyz')).status).toBe(200);
}, 180_000);

test('a DATA_DIR that cannot be used is refused by name', async () => {
  const program = launch({ DATA_DIR: MAIN });
  expect(await program.exited).toBe(1);
  expect(program.lines()).toEqual([expect.stringContaining(`DATA_DIR ${MAIN} cannot be opened`)]);
});
