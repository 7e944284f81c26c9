// npm run bench [-- [--smoke] [--runs N] [peers] [adoption] [writes] [flush] [paging] [resolution] [memory]]
import os from 'node:os';
import { parseArgs } from 'node:util';
import { sql, startPostgres } from '../../scripts/postgres-server.js';
import { measureFlush } from './flush.js';
import type { Effort } from './load.js';
import { measurePaging } from './paging.js';
import { compareWithPeers, measureAdoption } from './peers.js';
import { measureResolution } from './resolution.js';
import { measureMemory } from './memory.js';
import { measureWrites } from './writes.js';

const FULL: Effort = {
  runs: 3,
  rounds: 7,
  warmUpSeconds: 3,
  stormRequests: 200_000,
  largestBatch: 300,
};
/** Shows that the benchmark still runs and that every answer is right. Its figures mean nothing. */
const SMOKE: Effort = {
  runs: 1,
  rounds: 1,
  warmUpSeconds: 1,
  stormRequests: 3200,
  largestBatch: 40,
};

const PARTS: Record<string, (serverUrl: string, effort: Effort) => Promise<void>> = {
  peers: compareWithPeers,
  adoption: (_serverUrl, effort) => measureAdoption(effort),
  writes: measureWrites,
  flush: (_serverUrl, effort) => measureFlush(effort),
  paging: measurePaging,
  resolution: (_serverUrl, effort) => measureResolution(effort),
  memory: measureMemory,
};

const { values, positionals } = parseArgs({
  options: { smoke: { type: 'boolean' }, runs: { type: 'string' } },
  allowPositionals: true,
});
const chosen = (positionals.length > 0 ? positionals : Object.keys(PARTS)).map((name) => {
  const part = PARTS[name];
  if (!part) throw new Error(`"${name}" is not one of ${Object.keys(PARTS).join(', ')}.`);
  return part;
});

const effort = values.smoke ? SMOKE : { ...FULL, runs: Number(values.runs ?? FULL.runs) };
if (!(effort.runs >= 1)) throw new Error('--runs must be 1 or more.');

const postgres = await startPostgres();
// The server is a daemon, so it would outlive an interrupted run.
process.on('exit', postgres.destroy).on('SIGINT', () => process.exit(130));

const [server] = await sql<{ server_version: string }>(postgres.url, 'SHOW server_version');
const cores = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}`;
console.log(`${cores}; Node ${process.version}; PostgreSQL ${server?.server_version}`);
for (const part of chosen) await part(postgres.url, effort);
