import { existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { PGlite, type PGliteOptions } from '@electric-sql/pglite';
import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { memberOf } from '../advice/index.js';
import { dependencyFile } from '../process/package-files.js';
import { StartupError } from '../process/startup-error.js';
import { Database } from './client.js';
import { watchForAborts } from './embedded/aborts.js';
import { createCluster, prepareCluster } from './embedded/cluster.js';
import { flushingOptions } from './embedded/flush.js';
import { lockFolder, type FolderLock } from './embedded/folder-lock.js';
import { keepTidy } from './embedded/housekeeping.js';
import { readMigrations } from './migrations/files.js';
import { migrate, type MigrateOptions } from './migrations/migrate.js';
import { wrapStart } from './transactions/wrap-start.js';

/** With no folder, it is in memory. Loading PGlite's extensions is slow, so a migration must ask for one. */
export async function openPGlite(
  cluster?: string,
  migrationsFolder?: string,
  options: PGliteOptions = {},
): Promise<PGlite> {
  const migrations = await readMigrations(migrationsFolder);
  const isWanted = migrations.some(({ script }) => /CREATE\s+EXTENSION/i.test(script));
  const dist = path.dirname(dependencyFile('@electric-sql/pglite'));
  // The archives, not their modules: one of those edits the folder, which then opens only with it.
  const archives = isWanted ? await fs.readdir(dist) : [];
  const extensions = archives
    .filter((name) => name.endsWith('.tar.gz'))
    .map((name) => [name, pathToFileURL(path.join(dist, name))] as const);
  return await PGlite.create({
    ...options,
    dataDir: cluster,
    extensions: { ...options.extensions, ...Object.fromEntries(extensions) },
  });
}

export async function migrateEmbedded(pglite: PGlite, options: MigrateOptions): Promise<void> {
  await pglite.exec("SET TimeZone = 'UTC'");
  // PGlite reads the types of lists when it opens, so it cannot send a list of an enum that is newer.
  const afterMigrations = (): Promise<void> => pglite.refreshArrayTypes();
  await migrate(adapterFor(pglite), { ...options, ownsSession: true, afterMigrations });
}

/** The adapter hides a failed commit of its own, so this has Prisma send COMMIT as a query. */
export function adapterFor(pglite: PGlite): SqlDriverAdapterFactory {
  const options = { usePhantomQuery: false };
  return wrapStart(
    new PrismaPGlite(pglite),
    (start) => async () => Object.assign(await start(), { options }),
  );
}

/** PostgreSQL inside this process, kept in `dataDir`. A commit waits until it is on the disk. */
export async function openEmbedded(dataDir: string, options: MigrateOptions): Promise<Database> {
  const aborts = watchForAborts(options.log);
  let stopTidying: (() => Promise<void>) | undefined;
  let lock: FolderLock | undefined;
  let pglite: PGlite | undefined;
  const release = async (): Promise<void> => {
    await stopTidying?.();
    lock?.exitIfTaken();
    await pglite?.close();
    await lock?.release();
  };

  try {
    await fs.mkdir(dataDir, { recursive: true });
    lock = await lockFolder(dataDir, options.log);
    const cluster = path.join(dataDir, 'postgres');
    if (!existsSync(cluster)) {
      options.log.info(`Creating the embedded database in ${dataDir}`);
      await createCluster(cluster, aborts.options);
    }
    lock.exitIfTaken();
    prepareCluster(cluster);
    pglite = await openPGlite(cluster, options.folder, {
      ...flushingOptions(cluster),
      ...aborts.options,
    });
    beforeEachQuery(pglite, lock.exitIfTaken);
    await migrateEmbedded(pglite, options);
    stopTidying = keepTidy(pglite, options.log);
    return new Database(adapterFor(pglite), { release });
  } catch (cause) {
    await release();
    if (cause instanceof StartupError) throw cause;
    const reason = `${aborts.reasonFor(cause)}${remedyFor(cause)}`;
    throw new StartupError(`DATA_DIR ${dataDir} cannot be opened: ${reason}`, { cause });
  }
}

function remedyFor(error: unknown): string {
  if (!/^E(ACCES|PERM|BUSY)$/.test(String(memberOf(error, 'code')))) return '';
  return memberOf(error, 'syscall') === 'rename'
    ? '. Another program, such as a virus scanner, may be holding its files. Start again.'
    : '. Make this user the owner of all that is in it.';
}

/** Every query, also one in a transaction, takes its turn through this method. */
function beforeEachQuery(pglite: PGlite, check: () => void): void {
  const takeTurn = pglite._runExclusiveQuery.bind(pglite);
  pglite._runExclusiveQuery = (query) =>
    takeTurn(() => {
      check();
      return query();
    });
}
