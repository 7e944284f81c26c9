import { existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { PGlite } from '@electric-sql/pglite';
import type { SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { causeChain } from '../advice/index.js';
import { dependencyFile } from '../process/package-files.js';
import { StartupError } from '../process/startup-error.js';
import { Database } from './client.js';
import { checkFolder } from './folder-check.js';
import { lockFolder, type FolderLock } from './folder-lock.js';
import { keepTidy } from './housekeeping.js';
import { readMigrations } from './migrations/files.js';
import { migrate, type MigrateOptions } from './migrations/migrate.js';
import { wrapStart } from './transactions/wrap-start.js';

/** With no folder, it is in memory. Loading PGlite's extensions is slow, so a migration must ask for one. */
export async function openPGlite(cluster?: string, migrationsFolder?: string): Promise<PGlite> {
  const migrations = await readMigrations(migrationsFolder);
  const isWanted = migrations.some(({ script }) => /CREATE\s+EXTENSION/i.test(script));
  const dist = path.dirname(dependencyFile('@electric-sql/pglite'));
  // The archives, not their modules: one of those edits the folder, which then opens only with it.
  const archives = isWanted ? await fs.readdir(dist) : [];
  const extensions = archives
    .filter((name) => name.endsWith('.tar.gz'))
    .map((name) => [name, pathToFileURL(path.join(dist, name))] as const);
  return await PGlite.create({ dataDir: cluster, extensions: Object.fromEntries(extensions) });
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

/** PostgreSQL inside this process, kept on disk in `dataDir`. */
export async function openEmbedded(dataDir: string, options: MigrateOptions): Promise<Database> {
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
      await createCluster(cluster);
    }
    checkFolder(cluster);
    lock.exitIfTaken();
    pglite = await openPGlite(cluster, options.folder);
    beforeEachMessage(pglite, lock.exitIfTaken);
    await migrateEmbedded(pglite, options);
    stopTidying = keepTidy(pglite, options.log);
    return new Database(adapterFor(pglite), { release });
  } catch (cause) {
    await release();
    if (cause instanceof StartupError) throw cause;
    const reason = causeChain(cause)[0].message;
    const remedy = /^(EACCES|EPERM)/.test(reason)
      ? '. Make this user the owner of all that is in it.'
      : '';
    throw new StartupError(`DATA_DIR ${dataDir} cannot be opened: ${reason}${remedy}`, { cause });
  }
}

/** Every query reaches PostgreSQL through this one method. */
function beforeEachMessage(pglite: PGlite, check: () => void): void {
  const send = pglite.execProtocolRawSync.bind(pglite);
  pglite.execProtocolRawSync = (message) => {
    check();
    return send(message);
  };
}

/** Built aside and then renamed, so that a kill cannot leave a half-made database in its place. */
async function createCluster(cluster: string): Promise<void> {
  const draft = `${cluster}.new`;
  await fs.rm(draft, { recursive: true, force: true });
  const pglite = await PGlite.create(draft);
  await pglite.close();
  await fs.rename(draft, cluster);
}
