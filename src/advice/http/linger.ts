// Closing a connection on unread data resets it. A client that is still sending would never see its answer.
import type { Socket } from 'node:net';
import { memberOf } from '../errors/members.js';

const QUIET_MS = 2000;
const NODES_REQUEST_TIMEOUT_MS = 300_000;

/** How long the socket's server gives a whole request. If it has no limit, Node's usual one stands in. */
export function requestTimeoutOf(socket: Socket): number {
  return Number(memberOf(memberOf(socket, 'server'), 'requestTimeout')) || NODES_REQUEST_TIMEOUT_MS;
}

/**
 * Calls `close` once the client has fallen silent, or has gone on sending for `limitMs`. It waits two
 * seconds at the least. `clearInterval` calls it off.
 */
export function linger(socket: Socket, limitMs: number, close: () => void): NodeJS.Timeout {
  const deadline = performance.now() + limitMs;
  let received = socket.bytesRead;
  const watch = setInterval(() => {
    const isSending = socket.bytesRead > received;
    received = socket.bytesRead;
    if (isSending && performance.now() < deadline) return;
    clearInterval(watch);
    close();
  }, QUIET_MS);
  return watch.unref();
}
