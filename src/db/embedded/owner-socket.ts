// Tells a paused owner of a folder from a dead one. Neither has a heartbeat, but the system still accepts a
// connection for a paused process. A process id would not do, since another program may have it by now.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import { memberOf } from '../../advice/index.js';

/** How long a start waits for an owner that is just about to stop. */
const PATIENCE_MS = 1000;
/** We have waited in vain, or earlier calls have filled the queue or the pipe of a paused process. */
const SIGNS_OF_LIFE = /^(ABORT_ERR|ETIMEDOUT|EAGAIN|EBUSY)$/;

/**
 * The socket is not in the folder, whose path may be too long for one, and which backups copy. Nor is it
 * under TMPDIR, which two terminals need not share. A copy of the folder has another address.
 */
export async function socketAddress(folder: string, owner: string): Promise<string> {
  const hash = createHash('sha256').update(`${await fs.realpath(folder)}\0${owner}`);
  const name = `faultline-${hash.digest('hex').slice(0, 32)}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `/tmp/${name}.sock`;
}

/** Returns the function that stops listening. If no socket can be made, the heartbeat has to do. */
export async function listenAt(address: string): Promise<() => void> {
  const callers = new Set<net.Socket>();
  const server = net.createServer((socket) => {
    callers.add(socket.unref());
    socket.on('error', () => undefined).on('close', () => callers.delete(socket));
  });
  server.unref().on('error', () => undefined);
  try {
    // Writable for all, so that another user's start can connect too.
    await once(server.listen({ path: address, writableAll: true }), 'listening');
  } catch {
    return () => undefined;
  }
  return () => {
    server.close();
    for (const socket of callers) socket.destroy();
  };
}

/** An owner keeps our connection until it stops. We make only one, because a pipe on Windows takes just four. */
export async function isHeld(address: string): Promise<boolean> {
  const socket = net.connect(address);
  try {
    await once(socket, 'close', { signal: AbortSignal.timeout(PATIENCE_MS) });
    return false;
  } catch (error) {
    return SIGNS_OF_LIFE.test(String(memberOf(error, 'code')));
  } finally {
    socket.destroy();
  }
}

/** A process that is killed leaves its socket's file behind. */
export async function removeSocket(address: string): Promise<void> {
  await fs.unlink(address).catch(() => undefined);
}
