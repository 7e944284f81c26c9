import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, ROOT, scratchFolder } from '../support/process.js';

/** Logs 12 MB, says how many lines it dropped, and ends with a fatal line when it is told to. */
const PROGRAM = `
  import { standardOutput } from '${ROOT}/dist/monitoring/log-output.js';
  import { createProcessLogger } from '${ROOT}/dist/monitoring/logger.js';
  const output = standardOutput();
  const log = await createProcessLogger('info', output);
  const flood = async () => {
    for (let n = 0; n < 6000; n += 1) {
      log.info({ n }, 'x'.repeat(1000));
      if (n % 100 === 0) await new Promise(setImmediate);
    }
  };
  await flood();
  log.fatal('The cause');
  await flood();
  process.on('message', () => { log.info('The last line'); process.exit(0); });
  process.send(output.dropped());`;

async function flooding(stdout) {
  const stdio = ['ignore', stdout, 'pipe', 'ipc'];
  const child = spawn(process.execPath, ['--input-type=module', '--eval', PROGRAM], { stdio });
  onTestFinished(() => child.kill('SIGKILL'));
  const stderr = text(child.stderr);
  const [dropped] = await once(child, 'message');
  expect(dropped).toBeGreaterThan(5000);
  return { child, dropped, stderr };
}

test('a reader that stalls stops nothing, and afterwards gets whole lines and a count of the rest', async () => {
  const { child, dropped, stderr } = await flooding('pipe');
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  await eventually(() => expect(output.slice(-200)).toContain('were dropped'));
  child.send('exit');
  await once(child, 'close');

  const lines = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.filter((line) => 'n' in line).length + dropped).toBe(12_000);
  expect(lines.filter((line) => !('n' in line))).toMatchObject([
    { msg: 'The cause' },
    { dropped },
    { msg: 'The last line' },
  ]);
  expect((await stderr).match(/cannot write its log/g)).toHaveLength(1);
});

test.for([
  ['a reader that never returns', 'its reader has stalled'],
  ['a full disk', 'ENOSPC'],
])('with %s, the fatal and last lines go to standard error', async ([, cause], { skip }) => {
  skip(cause === 'ENOSPC' && !fs.existsSync('/dev/full'), 'Needs /dev/full.');
  const { child, stderr } = await flooding(
    cause === 'ENOSPC' ? fs.openSync('/dev/full', 'w') : 'pipe',
  );
  child.send('exit');
  expect((await once(child, 'exit'))[0]).toBe(0);
  expect(await stderr).toMatch(
    new RegExp(`^[^\n]*${cause}.*lost \\d+ lines.*The cause.*The last line`, 's'),
  );
});

test.runIf(process.platform === 'linux')(
  'a stalled pipe stops nothing, even after an older process that shared it has exited',
  async () => {
    const pipe = `${scratchFolder()}/pipe`;
    execFileSync('mkfifo', [pipe]);
    const shared = fs.openSync(pipe, 'r+');
    onTestFinished(() => fs.closeSync(shared));
    const start = async (code) => {
      const stdio = ['ignore', shared, 'ignore', 'ipc'];
      const child = spawn(process.execPath, ['--input-type=module', '--eval', code], { stdio });
      onTestFinished(() => child.kill('SIGKILL'));
      await once(child, 'message');
      return child;
    };
    const pause = "process.send('ready'); await new Promise((go) => process.once('message', go));";
    const older = await start(`process.stdout.write(''); ${pause} process.exit();`);
    const newer = await start(PROGRAM.replace('await flood();', `${pause} await flood();`));
    older.send('exit');
    await once(older, 'exit');
    newer.send('flood');
    expect((await once(newer, 'message'))[0]).toBeGreaterThan(5000);
  },
);

test('if process.stdout.write has been replaced, as pm2 does, the lines go through it', () => {
  const program = `${PROGRAM.split('const output')[0]}
    const write = process.stdout.write.bind(process.stdout);
    process.stdout.write = (line) => write('collected ' + line);
    (await createProcessLogger('info', standardOutput())).info('Hello');`;
  const output = execFileSync(process.execPath, ['--input-type=module', '--eval', program]);
  expect(String(output)).toMatch(/^collected \{.*"Hello"\}\n$/);
});

test('with process.stdout.write wrapped, a reader that goes away stops nothing', async () => {
  const program = `${PROGRAM.split('const output')[0]}
    const write = process.stdout.write.bind(process.stdout);
    process.stdout.write = (line) => write(line);
    const log = await createProcessLogger('info', standardOutput());
    for (let n = 0; n < 5; n += 1) {
      log.info('Nobody reads this');
      await new Promise(setImmediate);
    }`;
  const child = spawn(process.execPath, ['--input-type=module', '--eval', program]);
  child.stdout.destroy();
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^[^\n]*its log \(EPIPE\)[^\n]*\n$/)]);
});
