import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Express } from 'express';
import { createServer, memberOf } from '../advice/index.js';
import { drainerFor } from './drain.js';
import type { Settings } from './settings.js';
import { StartupError } from './startup-error.js';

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
        ? `Port ${PORT} on ${HOST} is already in use. Stop the other program, or set PORT.`
        : `Cannot listen on ${HOST}, port ${PORT} (${code}). Check HOST and PORT.`;
    throw new StartupError(message, { cause });
  }
  const { address, port } = server.address() as AddressInfo;
  return { url: urlOf(address, port), address, port, drain };
}

export function urlOf(address: string, port: number): string {
  return `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
}
