import fs from 'node:fs';
import net from 'node:net';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { freePort, PASSWORD } from '../../scripts/postgres-server.js';
import { eventually, launch, scratchFolder } from './process.js';

const PATH = `${process.env.PATH}:/usr/sbin`;

/** Runs a server from a configuration file, for the length of one test. Gives its port. */
async function runServer(filesFor, command) {
  const [cwd, port] = [scratchFolder(), await freePort()];
  fs.chmodSync(cwd, 0o755);
  for (const [name, text] of Object.entries(filesFor(port)))
    fs.writeFileSync(`${cwd}/${name}`, text);
  const server = launch({ PATH }, { command, cwd });
  const isListening = () =>
    new Promise((resolve) => {
      const socket = net.connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
      socket.on('error', () => resolve(false));
    });
  await eventually(async () => expect(await isListening(), server.output()).toBe(true));
  return port;
}

/** The same database, through PgBouncer in transaction mode. */
export async function throughPgBouncer(databaseUrl, settings = '') {
  const url = new URL(databaseUrl);
  const filesFor = (port) => ({
    users: `"postgres" "${PASSWORD}"`,
    'pgbouncer.ini': `[databases]\n* = host=127.0.0.1 port=${url.port}\n[pgbouncer]
listen_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = scram-sha-256
auth_file = users\npool_mode = transaction\n${settings}\n`,
  });
  const asUser = process.getuid() === 0 ? ['-u', 'postgres'] : [];
  url.port = await runServer(filesFor, ['pgbouncer', ...asUser, 'pgbouncer.ini']);
  return url.href;
}

/** `httpBlock` is given the port to listen on. */
export function runNginx(httpBlock) {
  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  const filesFor = (port) => ({
    'nginx.conf': `daemon off; master_process off; pid pid; error_log stderr; events {}
      http { access_log off; ${paths.join(' ')} ${httpBlock(port)} }`,
  });
  return runServer(filesFor, ['nginx', '-p', '.', '-c', 'nginx.conf']);
}

/** Debian's Apache, as a proxy that compresses every answer. */
export function runApache(target) {
  const modules = ['mpm_event', 'authz_core', 'proxy', 'proxy_http', 'filter', 'deflate'].map(
    (name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
  );
  const filesFor = (port) => ({
    'apache.conf': `${modules.join('\n')}
      ServerName localhost\nListen 127.0.0.1:${port}\nPidFile pid\nErrorLog errors\nUser nobody\nGroup nogroup
      ProxyPass / ${target}/\nSetOutputFilter DEFLATE\n`,
  });
  return runServer(filesFor, ['apache2', '-d', '.', '-f', 'apache.conf', '-DFOREGROUND']);
}

/** A session that keeps what the statement locks until the test ends. */
export async function holding(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(statement);
  onTestFinished(() => client.end());
  return client;
}
