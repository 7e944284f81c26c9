// PGlite would let a second process open its folder, and the two would corrupt it.
//
// | In the folder | Holds                                      |
// | ------------- | ------------------------------------------ |
// | `lock`        | nothing; its time is the owner's heartbeat |
// | `lock.owner`  | `<process id>@<host>@<random>`             |
import { randomUUID } from 'node:crypto';
import syncFs from 'node:fs';
import fs from 'node:fs/promises';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import lockfile, { type LockOptions } from 'proper-lockfile';
import { memberOf } from '../../advice/index.js';
import { StartupError } from '../../process/startup-error.js';
import { isHeld, listenAt, removeSocket, socketAddress } from './owner-socket.js';

const LOCK = 'lock';
const OWNER_FILE = 'lock.owner';
const HEARTBEAT_MS = 1000;
const POLL_MS = 200;
/** How long a lock must be silent to be taken. A live owner may be stuck in one long query. */
const SILENCE_MS = { ownerDead: 2000, ownerUnknown: 20_000 };

export interface FolderLock {
  /** Call it before each use of the folder. After a pause, that may come before the next heartbeat. */
  readonly exitIfTaken: () => void;
  readonly release: () => Promise<void>;
}

export async function lockFolder(folder: string, log: Logger): Promise<FolderLock> {
  // Two containers may have the same host name and process id.
  const us = `${process.pid}@${hostname()}@${randomUUID()}`;

  /** Not a graceful stop, which would write our old view of the database over the new owner's. */
  function exit(): never {
    log.fatal(
      `This process has lost its lock on DATA_DIR ${folder}, so it ends without touching the database. ` +
        'Another Faultline may have taken the folder while this one was paused.',
    );
    process.exit(1);
  }

  /** The library calls this when the process ends, and would remove the new owner's lock. */
  function rmdirSync(lock: string): void {
    if (!isTakenFrom(us, folder)) syncFs.rmdirSync(lock);
  }

  const unlock = await waitForLock(folder, log, {
    fs: { ...syncFs, rmdirSync },
    onCompromised: exit,
  });
  await fs.writeFile(path.join(folder, OWNER_FILE), us);
  const stopListening = await listenAt(await socketAddress(folder, us));
  return {
    exitIfTaken() {
      if (isTakenFrom(us, folder)) exit();
    },
    async release() {
      // In this order, because a start that is waiting tries the lock as soon as the socket closes.
      await unlock().finally(stopListening);
    },
  };
}

async function waitForLock(
  folder: string,
  log: Logger,
  options: LockOptions,
): Promise<() => Promise<void>> {
  const lockfilePath = path.join(folder, LOCK);
  let firstHeartbeat: number | undefined;
  // Not the time of day, which may have been set back since the lock's last heartbeat.
  const waitingSince = performance.now();

  for (let tries = 0; ; tries += 1) {
    const owner = await fs.readFile(path.join(folder, OWNER_FILE), 'utf8').catch(() => '');
    const [pid = '', host] = owner.split('@');
    const socket = await socketAddress(folder, owner);
    if (await isHeld(socket)) throw inUse(folder, pid);

    const isDead = host === hostname() && !isAnotherLiveProcess(Number(pid));
    const stale = isDead ? SILENCE_MS.ownerDead : SILENCE_MS.ownerUnknown;
    try {
      const timing = { stale, update: HEARTBEAT_MS };
      const unlock = await lockfile.lock(folder, { ...options, ...timing, lockfilePath });
      await removeSocket(socket);
      return unlock;
    } catch (error) {
      if (memberOf(error, 'code') !== 'ELOCKED') throw error;
    }

    if (tries === 0) {
      log.warn(
        `DATA_DIR ${folder} is locked. Waiting up to ${stale / 1000} s to see if its owner is alive`,
      );
    }
    const heartbeat = (await fs.stat(lockfilePath).catch(() => undefined))?.mtimeMs;
    firstHeartbeat ??= heartbeat;
    if (heartbeat && heartbeat !== firstHeartbeat) throw inUse(folder, pid);
    // An ancient heartbeat makes the library take the lock over on the next try.
    if (heartbeat && performance.now() - waitingSince > stale) await fs.utimes(lockfilePath, 0, 0);
    await sleep(POLL_MS);
  }
}

function inUse(folder: string, pid: string): StartupError {
  return new StartupError(
    `DATA_DIR ${folder} is in use by another Faultline (process ${pid}). ` +
      'It may be suspended, by Ctrl-Z or a debugger. Resume it and stop it, or choose another DATA_DIR.',
  );
}

/** Whoever takes the lock writes their name before they open the database. */
function isTakenFrom(owner: string, folder: string): boolean {
  try {
    return syncFs.readFileSync(path.join(folder, OWNER_FILE), 'utf8') !== owner;
  } catch (error) {
    // Another failure, such as too many open files, says nothing about the lock. Nor does that file alone being deleted.
    return memberOf(error, 'code') === 'ENOENT' && !syncFs.existsSync(path.join(folder, LOCK));
  }
}

function isAnotherLiveProcess(pid: number): boolean {
  // In a restarted container, the dead owner had this very id.
  if (pid === process.pid) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return memberOf(error, 'code') === 'EPERM';
  }
}
