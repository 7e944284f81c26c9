// PGlite says only that it "failed to initialize properly", whatever is wrong with its folder.
import fs from 'node:fs';
import path from 'node:path';

/** PostgreSQL needs these even when they are empty. Git and S3 do not copy empty folders. */
const MAY_BE_EMPTY = [
  ...['pg_commit_ts', 'pg_dynshmem', 'pg_notify', 'pg_replslot', 'pg_serial', 'pg_snapshots'],
  ...['pg_stat', 'pg_stat_tmp', 'pg_tblspc', 'pg_twophase', 'pg_logical/mappings'],
  ...['pg_logical/snapshots', 'pg_wal/archive_status', 'pg_wal/summaries'],
];

/** Puts back missing empty folders. If any file cannot be used, it throws an error with the path. */
export function checkFolder(cluster: string): void {
  assertUsable(cluster, true);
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
