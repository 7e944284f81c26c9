// Tells a paused owner of a folder from a dead one. Neither has a heartbeat, but the system still accepts a
// connection for a paused process. A process id would not do, since another program may have it by now.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs/promises';
import net from 'node:net';
import { memberOf } from '../advice/index.js';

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
  const server = net.createServer((socket) => socket.destroy()).unref();
  server.on('error', () => undefined);
  try {
    // Writable for all, so that another user's start can connect too.
    await once(server.listen({ path: address, writableAll: true }), 'listening');
  } catch {
    return () => undefined;
  }
  return () => void server.close();
}

export async function isListening(address: string): Promise<boolean> {
  const socket = net.connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    // Earlier calls have filled the queue of a paused process.
    return memberOf(error, 'code') === 'EAGAIN';
  } finally {
    socket.destroy();
  }
}

/** A process that is killed leaves its socket's file behind. */
export async function removeSocket(address: string): Promise<void> {
  await fs.unlink(address).catch(() => undefined);
}
