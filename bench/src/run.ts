// npm run bench [-- [--smoke] [peers] [paging] [resolution] [storm]]
import os from 'node:os';
import { parseArgs } from 'node:util';
import { createDatabase, sql, startPostgres } from '../../scripts/postgres-server.js';
import type { Effort } from './load.js';
import { measurePaging } from './paging.js';
import { compareWithPeers } from './peers.js';
import { measureResolution } from './resolution.js';
import { measureStorm } from './storm.js';

const FULL: Effort = { rounds: 15, warmUpSeconds: 4, seconds: 1, stormRequests: 200_000 };
/** Shows that the benchmark still runs and that every answer is right. Its figures mean nothing. */
const SMOKE: Effort = { rounds: 1, warmUpSeconds: 1, seconds: 1, stormRequests: 3200 };

const PARTS: Record<string, (serverUrl: string, effort: Effort) => Promise<void>> = {
  peers: compareWithPeers,
  paging: measurePaging,
  resolution: (_serverUrl, effort) => measureResolution(effort),
  storm: async (serverUrl, effort) => measureStorm(await createDatabase(serverUrl), effort),
};

const { values, positionals } = parseArgs({
  options: { smoke: { type: 'boolean' } },
  allowPositionals: true,
});
const chosen = (positionals.length > 0 ? positionals : Object.keys(PARTS)).map((name) => {
  const part = PARTS[name];
  if (!part) throw new Error(`"${name}" is not one of ${Object.keys(PARTS).join(', ')}.`);
  return part;
});

const postgres = await startPostgres();
// The server is a daemon, so it would outlive an interrupted run.
process.on('exit', postgres.destroy).on('SIGINT', () => process.exit(130));

const [server] = await sql<{ server_version: string }>(postgres.url, 'SHOW server_version');
const cores = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}`;
console.log(`${cores}; Node ${process.version}; PostgreSQL ${server?.server_version}`);
for (const part of chosen) await part(postgres.url, values.smoke ? SMOKE : FULL);
