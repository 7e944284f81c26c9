import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../scripts/postgres-server.js';

/** Each script is told its name. */
const SCRIPTS = {
  Faultline: '../../dist/main.js',
  'no flush': '../dist/unflushed.js',
  Express: '../dist/express.js',
  NestJS: '../dist/nest.js',
  Fastify: '../dist/fastify.js',
  'node:http': '../dist/bare.js',
  'bare Express': '../dist/adopting.js',
  errorHandler: '../dist/adopting.js',
  createServer: '../dist/adopting.js',
};

export type ServerName = keyof typeof SCRIPTS;

export interface Server {
  readonly name: ServerName;
  readonly url: string;
  readonly residentMb: () => number;
  readonly cpuSeconds: () => number;
}

/** Runs one server as a process of its own, with its log going to a file, while `work` uses it. */
export async function withServer<T>(
  name: ServerName,
  databaseUrl: string,
  work: (server: Server) => Promise<T>,
): Promise<T> {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-bench-'));
  const log = fs.openSync(path.join(cwd, 'log'), 'w');
  const port = await freePort();
  const child = spawn(process.execPath, [path.join(import.meta.dirname, SCRIPTS[name])], {
    cwd,
    // Express's own handler prints each error's stack, and that is part of its cost.
    stdio: ['ignore', log, log],
    env: {
      NODE_ENV: 'production',
      SERVER_NAME: name,
      PORT: String(port),
      DATABASE_URL: databaseUrl,
      RATE_LIMIT_PER_MINUTE: '1000000000',
    },
  });
  const exited = once(child, 'exit');
  const url = `http://127.0.0.1:${port}`;
  const residentMb = (): number =>
    Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024;

  try {
    while (!(await fetch(`${url}/nope`).catch(() => false))) {
      if (child.exitCode !== null)
        throw new Error(`${name} did not start: ${fs.readFileSync(path.join(cwd, 'log'), 'utf8')}`);
      await sleep(100);
    }
    if (name === 'Faultline' || name === 'no flush') await runATransaction(url);
    return await work({ name, url, residentMb, cpuSeconds: () => cpuSecondsOf(String(child.pid)) });
  } finally {
    child.kill();
    await exited;
    fs.closeSync(log);
    fs.rmSync(cwd, { recursive: true });
  }
}

/** A server in use has run one, and before Node 24 that leaves its promises a little slower. */
async function runATransaction(url: string): Promise<void> {
  const headers = { 'Idempotency-Key': 'benchmark', 'Content-Type': 'application/json' };
  const body = JSON.stringify({ title: 'Warm', description: 'Warm', content: 'Warm' });
  const { ok } = await fetch(`${url}/api/posts/5`, { method: 'PUT', headers, body });
  if (!ok) throw new Error('The write before the measurement failed.');
}

/** Linux counts each thread's time in nanoseconds. Elsewhere, `ps` has it in hundredths of a second. */
function cpuSecondsOf(pid: string): number {
  if (process.platform !== 'linux') {
    const time = execFileSync('ps', ['-o', 'time=', '-p', pid], { encoding: 'utf8' });
    return time.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
  }
  const nanoseconds = fs
    .readdirSync(`/proc/${pid}/task`)
    .map((thread) => parseInt(fs.readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')));
  return nanoseconds.reduce((sum, time) => sum + time) / 1e9;
}

/** Starts these servers one after another, each on its database, and stops them all after `work`. */
export function withServers<T>(
  wanted: readonly (readonly [ServerName, string])[],
  work: (servers: Server[]) => Promise<T>,
): Promise<T> {
  const [first, ...rest] = wanted;
  if (!first) return work([]);
  return withServer(...first, (server) => withServers(rest, (others) => work([server, ...others])));
}
