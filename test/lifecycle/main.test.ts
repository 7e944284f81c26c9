import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { networkInterfaces } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/postgres-server.js';
import { copyOfBuild } from '../support/copy.js';
import { scratchDatabase } from '../support/database.js';
import { canMount } from '../support/disks.js';
import { clientFor, serve } from '../support/http.js';
import { eventually, launch, MAIN, openRequest, ROOT, scratchFolder } from '../support/process.js';
import { aPost } from '../support/samples.js';

async function expectRefusal(program, message) {
  expect(await program.exited).toBe(1);
  expect(program.lines()).toEqual([expect.stringMatching(message)]);
}

test('a wrong setting in .env stops the program with one line that names it', async () => {
  const cwd = scratchFolder();
  fs.writeFileSync(`${cwd}/.env`, '\uFEFFLOG_LEVEL=loud\r\n');
  await expectRefusal(launch({}, { cwd }), /LOG_LEVEL must be one of/);
});

test("all of .env is in process.env before the app's modules load, and the environment wins", async () => {
  const cwd = copyOfBuild();
  fs.writeFileSync(`${cwd}/.env`, 'WEBHOOK_SECRET=abc\nOTHER=file\nSUPPORT_EMAIL=a@example.com\n');
  fs.appendFileSync(
    `${cwd}/dist/http/views.js`,
    '\nconsole.log(process.env.WEBHOOK_SECRET, process.env.OTHER);',
  );
  const env = { ...(await scratchDatabase()), OTHER: 'real', SUPPORT_EMAIL: ' ' };
  const program = launch(env, { cwd, command: [process.execPath, 'dist/main.js'] });
  expect((await (await program.ready()).get('/')).text).toContain('mailto:a@example.com');
  expect(program.lines()[0]).toBe('abc real');
});

test('a .env that is not text stops a start with one line, and does not stop --version', async () => {
  const cwd = scratchFolder();
  fs.writeFileSync(`${cwd}/.env`, Buffer.from('A=café', 'latin1'));
  await expectRefusal(launch({}, { cwd }), /Save it as UTF-8/);
  expect(await launch({}, { cwd, command: [process.execPath, MAIN, '-v'] }).exited).toBe(0);
});

test('an unknown flag is refused in one line', async () => {
  await expectRefusal(
    launch({}, { command: [process.execPath, MAIN, '--nope'] }),
    /--nope.*--help/,
  );
});

test('a busy port gives one clear line', async () => {
  const other = await serve(http.createServer());
  onTestFinished(other.close);
  const { port } = new URL(other.url);
  await expectRefusal(
    launch({ ...(await scratchDatabase()), PORT: port }),
    new RegExp(`Port ${port} .* already in use`),
  );
});

const hasIpv6 = Object.values(networkInterfaces())
  .flat()
  .some(({ address }) => address === '::1');

test.runIf(hasIpv6)(
  'so does a port that is busy on IPv6 alone, where a browser looks first',
  async () => {
    const other = http.createServer().listen(0, '::1');
    await once(other, 'listening');
    onTestFinished(() => other.close());
    const { port } = other.address();
    await expectRefusal(
      launch({ ...(await scratchDatabase()), PORT: port }),
      `Port ${port} on \\[::1\\] is already in use`,
    );
  },
);

test.runIf(canMount)('a machine with no IPv6 starts', async () => {
  // In a new network namespace, loopback has no IPv6 address until it is brought up.
  const command = ['unshare', '--net', process.execPath, MAIN];
  const program = launch(
    { ...(await scratchDatabase()), HOST: '0.0.0.0', PORT: '3000' },
    { command },
  );
  await program.ready();
  expect(await program.stop()).toBe(0);
});

test.each([
  [{ HOST: '0.0.0.0' }, ['--published', '127.0.0.1:3000:3000'], 403],
  [{ HOST: '0.0.0.0' }, ['--published', '3000:3000'], 200],
])('with %j and %j, a foreign host name gets %i', async (env, flags, status) => {
  const command = [process.execPath, MAIN, ...flags];
  const PORT = await freePort();
  await launch({ ...(await scratchDatabase()), ...env, PORT }, { command }).ready();
  const client = clientFor(`http://127.0.0.1:${PORT}`);
  expect((await client.get('/api/posts', { host: 'rebound.example' })).status).toBe(status);
});

test.each([
  ['SIGTERM to npm', (program) => program.stop()],
  ['Ctrl-C, which arrives twice', (program) => program.signalGroup('SIGINT')],
])('under npm start, %s drains open requests and exits 0', async (_, interrupt) => {
  const program = launch(await scratchDatabase(), {
    command: ['npm', 'start'],
    cwd: scratchCheckout(),
  });
  const client = await program.ready();
  await client.connect();
  const request = await openRequest(client, '/api/posts', aPost());
  interrupt(program);
  await eventually(() => expect(program.output()).toContain('finishing open requests'));
  await expect(client.get('/healthz')).rejects.toThrow();
  expect(await request.finish()).toContain('201 Created');
  expect(await program.exited).toBe(0);
});

/** The project without the developer's own .env, which could name their database. */
function scratchCheckout() {
  const folder = scratchFolder();
  for (const name of [
    'package.json',
    'tsconfig.json',
    'tsconfig.build.json',
    'scripts',
    'src',
    'prisma',
    'dist',
  ]) {
    fs.symlinkSync(`${ROOT}/${name}`, `${folder}/${name}`);
  }
  return folder;
}

test.each(['throw new Error("Stray")', 'void Promise.reject(new Error("Stray"))'])(
  'a fatal error (%s) is logged once, drains, and exits 1',
  async (statement) => {
    const fault = `process.on('SIGUSR2', () => { for (const n of [1, 2]) setTimeout(() => { ${statement} }) })`;
    const command = [process.execPath, '--import', `data:text/javascript,${fault}`, MAIN];
    const program = launch(await scratchDatabase(), { command });
    const request = await openRequest(await program.ready(), '/api/posts', aPost());
    process.kill(program.pid, 'SIGUSR2');
    await eventually(() => expect(program.output()).toContain('Stray'));
    expect(await request.finish()).toContain('201 Created');
    expect(await program.exited).toBe(1);
    expect(program.logs().filter(({ level }) => level >= 50)).toMatchObject([
      { level: 60, err: { message: 'Stray' } },
    ]);
  },
);

test('listening beyond loopback with no token logs a warning, and an address to open', async () => {
  const program = launch({ ...(await scratchDatabase()), HOST: '0.0.0.0' });
  await program.ready();
  expect(program.logs().map(({ msg }) => msg)).toEqual([
    expect.stringContaining('ADMIN_TOKEN is unset'),
    expect.stringMatching(/on http:\/\/localhost:\d+$/),
  ]);
});

test('--dev shows traces', async () => {
  const client = await launch(await scratchDatabase(), {
    command: [process.execPath, MAIN, '--dev'],
  }).ready();
  expect((await client.get('/api/posts/6')).body).toMatchObject({
    trace: expect.stringContaining('PostService.get'),
  });
});
