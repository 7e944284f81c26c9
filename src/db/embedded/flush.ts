// Gets data from the system's cache to the disk, where a power cut cannot lose it. PGlite never does.
import fs from 'node:fs';
import path from 'node:path';
import { PGlite, type PGliteOptions, type postgresMod } from '@electric-sql/pglite';
import { NodeFS } from '@electric-sql/pglite/nodefs';
import { memberOf } from '../../advice/index.js';

type Module = postgresMod.PostgresMod;

/** The parts of Emscripten's bridge to `node:fs` that a flush needs. */
interface Bridge {
  readonly stream_ops: { fsync?: (stream: { nfd: number }) => number };
  /** Turns Node's error into one that PostgreSQL sees. */
  readonly tryFSOperation: (operation: () => void) => void;
}

/** Windows cannot flush a folder, nor can some file systems. */
const UNSUPPORTED = /^E(PERM|ACCES|BADF|INVAL|NOTSUP|ROFS)$/;

/** The options with which a commit waits for the disk. It takes all three parts. */
export function flushingOptions(cluster: string): PGliteOptions {
  return {
    fs: new FlushingFS(cluster),
    startParams: [
      ...PGlite.defaultStartParams.filter((parameter) => parameter !== '-F'),
      ...['-c', 'fsync=on'],
      // The default is fdatasync, which does nothing in PGlite.
      ...['-c', 'wal_sync_method=fsync'],
    ],
  };
}

class FlushingFS extends NodeFS {
  override init(pglite: PGlite, options: Partial<Module>): ReturnType<NodeFS['init']> {
    return super.init(pglite, { ...options, preRun: [...(options.preRun ?? []), addFsync] });
  }
}

function addFsync(module: Module): void {
  const bridge = module.NODEFS as unknown as Bridge;
  bridge.stream_ops.fsync = ({ nfd }) => {
    bridge.tryFSOperation(() => {
      flushOpened(nfd);
    });
    return 0;
  };
}

/** Flushes a folder, and all that is in it. */
export function flushTree(folder: string): void {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) flushTree(file);
    // Windows flushes only a file that is open for writing.
    else flush(file, 'r+');
  }
  flushFolder(folder);
}

/** Flushes a folder and those above it, since a name is on the disk only once its folder is. */
export function flushPath(folder: string): void {
  flushFolder(folder);
  const parent = path.dirname(folder);
  if (parent !== folder) flushPath(parent);
}

function flushFolder(folder: string): void {
  try {
    flush(folder, 'r');
  } catch (error) {
    // A folder above ours may be closed to us.
    if (!/^E(ACCES|PERM)$/.test(String(memberOf(error, 'code')))) throw error;
  }
}

function flush(file: string, flags: string): void {
  const descriptor = fs.openSync(file, flags);
  try {
    flushOpened(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function flushOpened(descriptor: number): void {
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    const isUnsupported = UNSUPPORTED.test(String(memberOf(error, 'code')));
    if (!isUnsupported || !fs.fstatSync(descriptor).isDirectory()) throw error;
  }
}
