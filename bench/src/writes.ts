import { randomUUID } from 'node:crypto';
import { compare } from './compare.js';
import { databaseWith } from './database.js';
import type { Effort, Entrant } from './load.js';

const KINDS: Record<string, (etag: string) => Record<string, string>> = {
  'a plain write': () => ({}),
  'If-Match': (etag) => ({ 'if-match': etag }),
  'Idempotency-Key': () => ({ 'idempotency-key': randomUUID() }),
};

let turns = 0;

/** Each connection edits a post of its own, new for each turn, so no write is left over to cross it. */
function editing(headersFor: (etag: string) => Record<string, string>): Entrant['request'] {
  return (connection) => {
    if (connection === 1) turns += 1;
    const id = (turns % 10) * 100 + connection;
    const body = JSON.stringify({ title: `Post ${id}`, description: 'Edited', content: 'Words' });
    let etag = '*';
    return {
      setupRequest: (request) => {
        const headers = { 'content-type': 'application/json', ...headersFor(etag) };
        return { ...request, method: 'PUT', path: `/api/posts/${id}`, headers, body };
      },
      onResponse: (_status, _body, _context, headers) => (etag = String(headers?.ETag)),
    };
  };
}

export async function measureWrites(serverUrl: string, effort: Effort): Promise<void> {
  await compare(
    {
      title: 'Safe writes',
      ratioMeans: 'Slower than a plain write',
      servers: [['Faultline', await databaseWith(serverUrl, 1000)]],
      contests: (servers) => ({
        'PUT a post': servers.flatMap((server) =>
          Object.entries(KINDS).map(([name, headersFor]) => ({
            name,
            server,
            status: 200,
            request: editing(headersFor),
          })),
        ),
      }),
    },
    effort,
  );
}
