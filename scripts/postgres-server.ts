// A throwaway PostgreSQL server on loopback, for the tests and the benchmark.
import { execFileSync, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net, { type AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';

export interface PostgresServer {
  readonly url: string;
  /** Holds its socket, and its files in `data/`. */
  readonly folder: string;
  readonly start: () => void;
  readonly stop: (mode?: 'fast' | 'immediate') => void;
  /** The postmaster, then its children. */
  readonly processIds: () => Promise<number[]>;
  readonly destroy: () => void;
}

export const PASSWORD = 'throwaway-password';
const DEBIAN_FOLDER = '/usr/lib/postgresql';

function program(name: string): string {
  if (process.env.POSTGRES_BIN) return path.join(process.env.POSTGRES_BIN, name);
  const versions = fs.existsSync(DEBIAN_FOLDER) ? fs.readdirSync(DEBIAN_FOLDER).sort() : [];
  const candidates = versions.reverse().map((version) => `${DEBIAN_FOLDER}/${version}/bin/${name}`);
  const found = [...candidates, name].find((file) => !spawnSync(file, ['--version']).error);
  if (!found) throw new Error(`No ${name} found. Install PostgreSQL, or set POSTGRES_BIN.`);
  return found;
}

/** PostgreSQL refuses to run as root. */
function owner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'postgres']));
  return { uid: id('-u'), gid: id('-g') };
}

export async function freePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

export async function sql<Row extends object>(url: string, text: string): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query<Row>(text)).rows;
  } finally {
    await client.end();
  }
}

export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `db_${randomUUID().replaceAll('-', '')}`;
  await sql(serverUrl, `CREATE DATABASE ${name}`);
  return new URL(`/${name}`, serverUrl).href;
}

/** With `primary`, the new server is a streaming standby of that one. */
export async function startPostgres(primary?: PostgresServer): Promise<PostgresServer> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-postgres-'));
  const user = owner();
  if (user) fs.chownSync(folder, user.uid, user.gid);
  const run = (name: string, ...args: string[]): void => {
    execFileSync(program(name), ['-D', 'data', ...args], { cwd: folder, stdio: 'pipe', ...user });
  };

  fs.writeFileSync(path.join(folder, 'password'), PASSWORD);
  if (primary) run('pg_basebackup', '-d', primary.url, '-R', '--checkpoint=fast', '--no-sync');
  else
    run(
      'initdb',
      '-U',
      'postgres',
      '--pwfile=password',
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      '--no-sync',
    );
  const port = await freePort();
  // Far from UTC, so that any reliance on the server's time zone shows.
  const settings = `port=${port}\nunix_socket_directories='${folder}'\ntimezone='Pacific/Kiritimati'\n`;
  fs.appendFileSync(path.join(folder, 'data/postgresql.conf'), settings);

  const pidFile = path.join(folder, 'data/postmaster.pid');
  const server: PostgresServer = {
    url: `postgresql://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`,
    folder,
    start: () => {
      run('pg_ctl', '--wait', '--log=log', 'start');
    },
    stop: (mode = 'fast') => {
      run('pg_ctl', '--wait', `--mode=${mode}`, 'stop');
    },
    processIds: async () => {
      const query = 'SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()';
      const children = await sql<{ pid: number }>(server.url, query);
      return [parseInt(fs.readFileSync(pidFile, 'utf8')), ...children.map(({ pid }) => pid)];
    },
    destroy: () => {
      if (fs.existsSync(pidFile)) server.stop('immediate');
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
  server.start();
  return server;
}
