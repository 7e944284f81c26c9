import { randomUUID } from 'node:crypto';
import type autocannon from 'autocannon';
import { compare } from './compare.js';
import type { Effort } from './load.js';

/** With no DATABASE_URL, each server has an embedded database, in the system's temporary folder. */
const EMBEDDED = '';

function newPost(request: autocannon.Request): autocannon.Request {
  const body = JSON.stringify({ title: randomUUID(), description: 'New', content: 'Words' });
  const headers = { 'content-type': 'application/json' };
  return { ...request, method: 'POST', path: '/api/posts', headers, body };
}

export async function measureFlush(effort: Effort): Promise<void> {
  await compare(
    {
      title: 'Waiting for the disk, on the embedded database',
      ratioMeans: 'Slower than with no flush',
      servers: [
        ['no flush', EMBEDDED],
        ['Faultline', EMBEDDED],
      ],
      contests: (servers) => ({
        'POST a post': servers.map((server) => ({
          name: server.name,
          server,
          status: 201,
          request: () => ({ setupRequest: newPost }),
        })),
      }),
    },
    effort,
  );
}
