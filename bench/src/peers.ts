import { databaseWith } from './database.js';
import { alternate, type Effort, type Sample, type Workload } from './load.js';
import { median, printTable, ratio, verdict, whole } from './report.js';
import { SCRIPTS, withServers, type ServerName } from './servers.js';

interface Contest extends Workload {
  readonly name: string;
  /** The peers that take part, each with the least ratio that Faultline aims for, if any. */
  readonly peers: Partial<Record<ServerName, number | null>>;
}

const NO_DATABASE = { Express: 3, NestJS: 3, Fastify: 1, 'node:http': null };
const DATABASE = { Express: 1.5, NestJS: 1.5, Fastify: null, 'node:http': null };

const CONTESTS: readonly Contest[] = [
  { name: 'Unknown route, JSON', path: '/nope', status: 404, peers: NO_DATABASE },
  {
    name: 'Invalid POST body',
    path: '/api/posts',
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"title":"","description":"No content"}',
    status: 400,
    peers: NO_DATABASE,
  },
  {
    name: 'Unknown route, page',
    path: '/nope',
    headers: { accept: 'text/html' },
    status: 404,
    peers: { Express: 3 },
  },
  { name: 'Missing post', path: '/api/posts/9000#', status: 404, peers: DATABASE },
  { name: 'Existing post', path: '/api/posts/#', status: 200, peers: DATABASE },
];

interface Result extends Omit<Sample, 'server'> {
  readonly contest: Contest;
  readonly server: ServerName;
}

export async function compareWithPeers(serverUrl: string, effort: Effort): Promise<void> {
  const databaseUrl = await databaseWith(serverUrl, 1000);
  const names = Object.keys(SCRIPTS) as ServerName[];
  const results: Result[] = [];
  await withServers(
    names.map((name) => [name, databaseUrl]),
    async (servers) => {
      for (const contest of CONTESTS) {
        console.error(contest.name);
        const entrants = servers.filter(
          ({ name }) => name === 'Faultline' || name in contest.peers,
        );
        for (const { server, ...sample } of await alternate(entrants, contest, effort)) {
          results.push({ ...sample, contest, server: server.name });
        }
      }
    },
  );
  printTable(
    'Against the peers',
    ['Workload', 'Server', 'Requests/s', 'Range', 'p99 ms', 'MB', 'Faultline is', 'Target'],
    CONTESTS.flatMap((contest) =>
      rowsFor(
        contest,
        results.filter((r) => r.contest === contest),
      ),
    ),
  );
}

function rowsFor({ name, peers }: Contest, results: readonly Result[]): string[][] {
  const figures = (server: string, figure: 'perSecond' | 'p99' | 'residentMb'): number[] =>
    results.filter((result) => result.server === server).map((result) => result[figure]);
  const ours = median(figures('Faultline', 'perSecond'));

  return Object.entries<number | null>({ Faultline: null, ...peers }).map(([server, target]) => {
    const rates = figures(server, 'perSecond');
    const lead = ours / median(rates);
    const isOurs = server === 'Faultline';
    return [
      isOurs ? name : '',
      server,
      whole(median(rates)),
      `${whole(Math.min(...rates))}–${whole(Math.max(...rates))}`,
      whole(median(figures(server, 'p99'))),
      whole(median(figures(server, 'residentMb'))),
      isOurs ? '' : ratio(lead),
      target === null ? '' : verdict(`${target}×`, lead >= target),
    ];
  });
}
