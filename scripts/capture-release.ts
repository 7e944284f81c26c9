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
  ['POST', 'posts', post('A\u200B')],
  ['POST', 'posts', post('A\u200E')],
  ['POST', 'posts', post('Two\nlines', '\n  Indented,\ttabbed\r\nand spaced. \n')],
  ['POST', 'posts', post('می\u200Cخواهم 👩\u200D👩\u200D👧 漢字 \\ \' "', '𝒳'.repeat(100_000))],
  ['POST', 'posts', post('The last id, which is deleted')],
  ['DELETE', 'posts/10'],
  ['PUT', 'posts/1', post('A demo post, edited')],
  ['POST', 'invoices', invoice('inv-a', '0.01', '1000-01-01')],
  ['POST', 'invoices', invoice('INV-A', '9999999999.99', '9999-12-31')],
  ['POST', 'invoices', invoice('INV-\u0391', '1200.50', '2028-02-29')],
  ['POST', 'invoices', invoice('漢', '7')],
  ['POST', 'invoices/5/pay'],
  ['POST', 'invoices/8/void'],
];

const [checkout, target] = process.argv.slice(2);
if (!checkout || !target) throw new Error('Name the built checkout, and the folder to fill.');
const main = path.resolve(checkout, 'dist/main.js');
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-release-'));

interface Sending {
  readonly method: string;
  readonly path: string;
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

/** Makes the writes, and ends the release with SIGKILL. Gives its rows, its ETags and its answers. */
async function store(settings: object): Promise<{ rows: string; tagsAndKeys: string }> {
  const PORT = String(await freePort());
  const child = spawn(process.execPath, [main], {
    cwd,
    env: { ...settings, PORT },
    stdio: 'ignore',
  });
  const call = async ({ path, ...init }: Sending): Promise<Response> => {
    const response = await fetch(`http://127.0.0.1:${PORT}${path}`, {
      ...init,
      redirect: 'manual',
    });
    if (response.status >= 400) throw new Error(`${path}: ${await response.text()}`);
    return response;
  };
  const get = (path: string): Promise<Response> => call({ method: 'GET', path });
  const etagOf = async (path: string): Promise<string> =>
    (await get(path)).headers.get('ETag') ?? '';
  const list = async (name: string): Promise<{ content: { id: number }[] }> =>
    (await get(`/api/${name}?pageSize=100`)).json() as Promise<{ content: { id: number }[] }>;

  const keyedWrites: object[] = [];
  async function write(request: Sending): Promise<void> {
    const response = await call(request);
    const [etag, location] = ['ETag', 'Location'].map((name) => response.headers.get(name));
    const text = await response.text();
    keyedWrites.push({ request, answer: { status: response.status, etag, location, text } });
  }

  try {
    while (child.exitCode === null && !(await list('posts').catch(() => false))) await sleep(200);
    for (const [index, [method, route, body]] of WRITES.entries()) {
      const path = `/api/${route}`;
      const headers = {
        'Content-Type': 'application/json',
        'Idempotency-Key': `write-${index}`,
        ...(method === 'PUT' && { 'If-Match': await etagOf(path) }),
      };
      await write({ method, path, headers, body: JSON.stringify(body) });
    }
    const _version = (await etagOf('/api/invoices/1')).slice(1, -1);
    const body = String(new URLSearchParams({ _key: 'the-key-of-a-form', _version }));
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
    await write({ method: 'POST', path: '/invoices/1/pay', headers, body });

    const rows = { posts: await list('posts'), invoices: await list('invoices') };
    const etags: Record<string, string> = {};
    for (const [name, { content }] of Object.entries(rows)) {
      for (const { id } of content)
        etags[`/api/${name}/${id}`] = await etagOf(`/api/${name}/${id}`);
    }
    return { rows: JSON.stringify(rows), tagsAndKeys: JSON.stringify({ etags, keyedWrites }) };
  } finally {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }
}

const keep = (name: string, data: string | Buffer): void => {
  const params = { [constants.BROTLI_PARAM_LGWIN]: 24 };
  fs.writeFileSync(path.join(target, `${name}.br`), brotliCompressSync(data, { params }));
};

async function keepAnswers(database: string, settings: object): Promise<void> {
  const { rows, tagsAndKeys } = await store(settings);
  keep(`${database}-rows.json`, rows);
  keep(`${database}-tags-and-keys.json`, tagsAndKeys);
}

await keepAnswers('embedded', {});
fs.rmSync(path.join(cwd, 'data/lock.owner'));
keep('embedded.tar', await create({ cwd, portable: true }, ['data']).concat());

const server = await startPostgres();
try {
  const DATABASE_URL = await createDatabase(server.url);
  await keepAnswers('postgres', { DATABASE_URL });
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', DATABASE_URL]).toString();
  // Commands for psql, which the tests do not load it with.
  keep('postgres.sql', dump.replace(/^\\(un)?restrict .*$/gm, ''));
} finally {
  server.destroy();
  fs.rmSync(cwd, { recursive: true });
}
