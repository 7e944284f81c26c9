import { compare } from './compare.js';
import { databaseWith } from './database.js';
import type { Effort, Entrant } from './load.js';
import { whole } from './report.js';
import type { Server, ServerName } from './servers.js';

const SIZES = [1000, 10_000, 100_000];

export async function measurePaging(serverUrl: string, effort: Effort): Promise<void> {
  const servers: [ServerName, string][] = [];
  for (const rows of SIZES) servers.push(['Faultline', await databaseWith(serverUrl, rows)]);

  const sortedBy = (field: string, started: readonly Server[]): Entrant[] =>
    started.map((server, index) => ({
      name: `${whole(SIZES[index] ?? NaN)} rows`,
      server,
      status: 200,
      request: () => ({ path: `/api/posts?sortBy=${field}` }),
    }));
  await compare(
    {
      title: 'The first page of posts',
      ratioMeans: 'Slower than 1,000 rows',
      servers,
      contests: (started) => ({
        'By id': sortedBy('id', started),
        'By title': sortedBy('title', started),
      }),
    },
    effort,
  );
}
