import { once } from 'node:events';
import http from 'node:http';
import net, { type AddressInfo } from 'node:net';
import type { Database } from '../db/client.js';
import { connectPostgres } from '../db/postgres.js';

/** The gallery's own stand-ins for other machines. They start when a scenario first needs them. */
export interface Loopback {
  /** Answers `/<status>` with that status, and never answers `/slow`. */
  readonly partnerUrl: () => Promise<string>;
  /** Resets every connection. A closed port would do, but some other program could take it. */
  readonly deadEndUrl: () => Promise<string>;
  readonly unreachableDb: () => Promise<Database>;
  readonly close: () => Promise<void>;
}

export function createLoopback(): Loopback {
  const partner = http.createServer((req, res) => {
    if (req.url === '/slow') return;
    res.statusCode = Number(/^\/([2-5]\d\d)$/.exec(req.url ?? '')?.[1] ?? 404);
    if (res.statusCode === 429) res.setHeader('Retry-After', '17');
    res.end('Private details from the partner: account 4471, host billing.internal');
  });
  const deadEnd = net.createServer((socket) => {
    socket.on('error', () => socket.destroy()).once('data', () => socket.resetAndDestroy());
  });
  const partnerHost = listenOnDemand(partner);
  const deadEndHost = listenOnDemand(deadEnd);
  let db: Database | undefined;

  return {
    partnerUrl: async () => `http://${await partnerHost()}`,
    deadEndUrl: async () => `http://${await deadEndHost()}`,
    unreachableDb: async () => {
      const url = `postgresql://gallery:none@${await deadEndHost()}/gallery`;
      return (db ??= connectPostgres(url));
    },
    close: async () => {
      partner.close().closeAllConnections();
      deadEnd.close();
      await db?.close();
    },
  };
}

function listenOnDemand(server: net.Server): () => Promise<string> {
  let listening: Promise<unknown> | undefined;
  return async () => {
    await (listening ??= once(server.listen(0, '127.0.0.1'), 'listening'));
    return `127.0.0.1:${(server.address() as AddressInfo).port}`;
  };
}
