// Has a built checkout of a release store awkward rows, and keeps what it stored as test data.
//   npx tsx scripts/capture-release.ts <checkout> test/release/<commit>
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, constants } from 'node:zlib';
import { create } from 'tar';
import { createDatabase, freePort, startPostgres } from './postgres-server.js';

const post = (title: string, content = 'Words'): object => ({ title, description: title, content });
const invoice = (number: string, amount: string, dueDate?: string): object => {
  return { name: number, number, amount, dueDate };
};

const WRITES: readonly (readonly [string, string, object?])[] = [
  ['DELETE', 'posts/2'],
  ['POST', 'posts', post('\u200B')],
  ['POST', 'posts', post('\u200E')],
  ['POST', 'posts', post('Two\nlines', '\n  Indented,\ttabbed\r\nand spaced. \n')],
  ['POST', 'posts', post('می\u200Cخواهم 👩\u200D👩\u200D👧 漢字 \\ \' "', '𝒳'.repeat(100_000))],
  ['POST', 'posts', post('The last id, which is deleted')],
  ['DELETE', 'posts/10'],
  ['PUT', 'posts/1', post('A demo post, edited')],
  ['POST', 'invoices', invoice('inv-a', '0.01', '1000-01-01')],
  ['POST', 'invoices', invoice('INV-A', '9999999999.99', '9999-12-31')],
  ['POST', 'invoices', invoice('INV-A\u200B', '1200.50', '2028-02-29')],
  ['POST', 'invoices', invoice('\u200B', '7')],
  ['POST', 'invoices/5/pay'],
  ['POST', 'invoices/8/void'],
];

const [checkout, target] = process.argv.slice(2);
if (!checkout || !target) throw new Error('Name the built checkout, and the folder to fill.');
const main = path.resolve(checkout, 'dist/main.js');
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-release-'));

/** Makes the writes, ends the release with SIGKILL, and gives every row as its API showed it. */
async function store(settings: object): Promise<string> {
  const PORT = String(await freePort());
  const child = spawn(process.execPath, [main], {
    cwd,
    env: { ...settings, PORT },
    stdio: 'ignore',
  });
  const call = async (method: string, route: string, body?: object): Promise<Response> => {
    const headers = { 'Content-Type': 'application/json' };
    const init = { method, headers, body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${PORT}/api/${route}`, init);
    if (!response.ok) throw new Error(`${method} ${route}: ${await response.text()}`);
    return response;
  };
  const list = async (name: string): Promise<unknown> =>
    (await call('GET', `${name}?pageSize=100`)).json();

  try {
    while (child.exitCode === null && !(await list('posts').catch(() => false))) await sleep(200);
    for (const write of WRITES) await call(...write);
    return JSON.stringify({ posts: await list('posts'), invoices: await list('invoices') });
  } finally {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }
}

const keep = (name: string, data: string | Buffer): void => {
  const params = { [constants.BROTLI_PARAM_LGWIN]: 24 };
  fs.writeFileSync(path.join(target, `${name}.br`), brotliCompressSync(data, { params }));
};

keep('embedded-rows.json', await store({}));
fs.rmSync(path.join(cwd, 'data/lock.owner'));
keep('embedded.tar', await create({ cwd, portable: true }, ['data']).concat());

const server = await startPostgres();
try {
  const DATABASE_URL = await createDatabase(server.url);
  keep('postgres-rows.json', await store({ DATABASE_URL }));
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', DATABASE_URL]).toString();
  // Commands for psql, which the tests do not load it with.
  keep('postgres.sql', dump.replace(/^\\(un)?restrict .*$/gm, ''));
} finally {
  server.destroy();
  fs.rmSync(cwd, { recursive: true });
}
