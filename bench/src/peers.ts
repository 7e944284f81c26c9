import { compare } from './compare.js';
import { databaseWith } from './database.js';
import type { Effort, Entrant } from './load.js';
import type { Server, ServerName } from './servers.js';

const PEERS: readonly ServerName[] = ['Faultline', 'Express', 'NestJS', 'Fastify', 'node:http'];

const INVALID_POST = {
  path: '/api/posts',
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: '{"title":"","description":"No content"}',
} as const;

function asking(
  servers: readonly Server[],
  status: number,
  request: Entrant['request'],
): Entrant[] {
  return servers.map((server) => ({ name: server.name, server, status, request }));
}

export async function compareWithPeers(serverUrl: string, effort: Effort): Promise<void> {
  const databaseUrl = await databaseWith(serverUrl, 1000);
  await compare(
    {
      title: 'Against the peers',
      ratioMeans: 'Faultline is faster',
      servers: PEERS.map((name) => [name, databaseUrl]),
      contests: (all) => ({
        'Unknown route, JSON': asking(all, 404, () => ({ path: '/nope' })),
        'Unknown route under /api': asking(
          all.filter(({ name }) => name !== 'NestJS' && name !== 'node:http'),
          404,
          () => ({ path: '/api/nope' }),
        ),
        'Invalid POST body': asking(all, 400, () => INVALID_POST),
        'Unknown route, page': asking(all.slice(0, 2), 404, () => ({
          path: '/nope',
          headers: { accept: 'text/html' },
        })),
        'Missing post': asking(all, 404, (connection) => ({
          path: `/api/posts/9000${connection}`,
        })),
        'Existing post': asking(all, 200, (connection) => ({ path: `/api/posts/${connection}` })),
      }),
    },
    effort,
  );
}

export async function measureAdoption(effort: Effort): Promise<void> {
  const names: ServerName[] = ['bare Express', 'errorHandler', 'createServer'];
  await compare(
    {
      title: 'Adopting the kernel',
      ratioMeans: 'Faster than bare Express',
      isFirstTheBaseline: true,
      servers: names.map((name) => [name, '']),
      contests: (all) => ({
        'A success': asking(all, 200, () => ({ path: '/ok' })),
        'A thrown 404': asking(all, 404, () => ({ path: '/missing' })),
      }),
    },
    effort,
  );
}
