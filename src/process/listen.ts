import { once } from 'node:events';
import net, { type AddressInfo } from 'node:net';
import type { Express } from 'express';
import { createServer, memberOf } from '../advice/index.js';
import { drainerFor } from './drain.js';
import type { Settings } from './settings.js';
import { StartupError } from './startup-error.js';

const PROBE_MS = 500;

export interface Listening {
  readonly url: string;
  readonly address: string;
  readonly port: number;
  /** Stops taking requests, and resolves when the open ones are answered. */
  readonly drain: () => Promise<void>;
}

export async function listen(app: Express, settings: Settings): Promise<Listening> {
  const { HOST, PORT, REQUEST_TIMEOUT_MS, KEEP_ALIVE_TIMEOUT_MS } = settings;
  const server = createServer(app, { timeoutMs: REQUEST_TIMEOUT_MS });
  // A client that has finished sending is still listening. By default Node drops its answer.
  Object.assign(server, { httpAllowHalfOpen: true });
  // Longer than a proxy keeps its idle connections, or it would send into one that is just closing.
  server.keepAliveTimeout = KEEP_ALIVE_TIMEOUT_MS;
  const drain = drainerFor(server, REQUEST_TIMEOUT_MS);
  try {
    await once(server.listen(PORT, HOST), 'listening');
  } catch (cause) {
    const code = String(memberOf(cause, 'code'));
    const message =
      code === 'EADDRINUSE'
        ? inUse(PORT, HOST)
        : `Cannot listen on ${HOST}, port ${PORT} (${code}). Check HOST and PORT.`;
    throw new StartupError(message, { cause });
  }
  const { address, port } = server.address() as AddressInfo;
  // For localhost, a browser tries IPv6 first. It would show the program that listens there.
  if (['127.0.0.1', '0.0.0.0'].includes(address) && (await isAnswered(PORT, '::1'))) {
    await drain();
    throw new StartupError(inUse(PORT, '[::1]'));
  }
  return { url: urlOf(address, port), address, port, drain };
}

function inUse(port: number, host: string): string {
  return `Port ${port} on ${host} is already in use. Stop the other program, or set PORT.`;
}

/** Listening there would not tell: macOS and Windows allow that beside a program on `[::]`. */
async function isAnswered(port: number, address: string): Promise<boolean> {
  const socket = net.connect(port, address);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(PROBE_MS) });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

export function urlOf(address: string, port: number): string {
  return `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
}
