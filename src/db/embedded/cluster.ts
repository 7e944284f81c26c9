// The cluster is PostgreSQL's own folder, inside DATA_DIR. Only the holder of the lock may call these.
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { PGlite, type PGliteOptions } from '@electric-sql/pglite';
import gracefulFs from 'graceful-fs';
import { flushPath, flushTree } from './flush.js';

/** PostgreSQL needs these even when they are empty. Git and S3 do not copy empty folders. */
const MAY_BE_EMPTY = [
  ...['pg_commit_ts', 'pg_dynshmem', 'pg_notify', 'pg_replslot', 'pg_serial', 'pg_snapshots'],
  ...['pg_stat', 'pg_stat_tmp', 'pg_tblspc', 'pg_twophase', 'pg_logical/mappings'],
  ...['pg_logical/snapshots', 'pg_wal/archive_status', 'pg_wal/summaries'],
];

/** Built aside, flushed and then renamed, so that no kill or power cut leaves half a database. */
export async function createCluster(cluster: string, options: PGliteOptions): Promise<void> {
  const draft = `${cluster}.new`;
  fs.rmSync(draft, { recursive: true, force: true });
  const pglite = await PGlite.create(draft, options);
  await pglite.close();
  flushTree(draft);
  // On Windows, this tries again for a minute while a virus scanner holds one of the new files.
  await promisify(gracefulFs.rename)(draft, cluster);
}

/** Mends what a copy or a power cut has left. If any file cannot be used, it throws an error with the path. */
export function prepareCluster(cluster: string): void {
  assertUsable(cluster, true);
  flushPath(cluster);
  // PostgreSQL's own lock, which our lock replaces. A power cut may leave it empty, which stops a start.
  fs.rmSync(path.join(cluster, 'postmaster.pid'), { force: true });
  if (!fs.existsSync(path.join(cluster, 'PG_VERSION'))) return;
  for (const name of MAY_BE_EMPTY) fs.mkdirSync(path.join(cluster, name), { recursive: true });
}

function assertUsable(file: string, isFolder: boolean): void {
  const { R_OK, W_OK, X_OK } = fs.constants;
  fs.accessSync(file, isFolder ? R_OK | W_OK | X_OK : R_OK | W_OK);
  for (const entry of isFolder ? fs.readdirSync(file, { withFileTypes: true }) : []) {
    assertUsable(path.join(file, entry.name), entry.isDirectory());
  }
}
