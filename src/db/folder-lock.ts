import fs from 'node:fs/promises';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import lockfile from 'proper-lockfile';
import { memberOf } from '../advice/index.js';
import { StartupError } from '../process/startup-error.js';

const HEARTBEAT_MS = 1000;
const POLL_MS = 200;
/** How long a lock must be silent to be taken. A live owner may be stuck in one long query. */
const SILENCE_MS = { ownerDead: 2000, ownerUnknown: 20_000 };

/** PGlite would let a second process open its folder, and the two would corrupt it. */
export async function lockFolder(folder: string, log: Logger): Promise<() => Promise<void>> {
  const lockfilePath = path.join(folder, 'lock');
  const ownerFile = path.join(folder, 'lock.owner');
  let firstHeartbeat: number | undefined;
  // Not the time of day, which may have been set back since the lock's last heartbeat.
  const waitingSince = performance.now();

  for (let tries = 0; ; tries += 1) {
    const [pid = '', host] = (await fs.readFile(ownerFile, 'utf8').catch(() => '')).split('@');
    const isDead = host === hostname() && !isAnotherLiveProcess(Number(pid));
    const stale = isDead ? SILENCE_MS.ownerDead : SILENCE_MS.ownerUnknown;
    try {
      const unlock = await lockfile.lock(folder, { lockfilePath, stale, update: HEARTBEAT_MS });
      await fs.writeFile(ownerFile, `${process.pid}@${hostname()}`);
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
    if (heartbeat && heartbeat !== firstHeartbeat) {
      throw new StartupError(
        `DATA_DIR ${folder} is in use by another Faultline (process ${pid}). ` +
          'Stop that one, or choose another DATA_DIR.',
      );
    }
    // An ancient heartbeat makes the library take the lock over on the next try.
    if (heartbeat && performance.now() - waitingSince > stale) await fs.utimes(lockfilePath, 0, 0);
    await sleep(POLL_MS);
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
