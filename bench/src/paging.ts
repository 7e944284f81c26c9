import { databaseWith } from './database.js';
import { alternate, type Effort } from './load.js';
import { median, printTable, ratio, verdict, whole } from './report.js';
import { withServers, type ServerName } from './servers.js';

const SIZES = [1000, 10_000, 100_000];
const SORTS = ['id', 'title'];
const TARGET = { rows: 10_000, slowdown: 2.5 };

export async function measurePaging(serverUrl: string, effort: Effort): Promise<void> {
  const wanted: [ServerName, string][] = [];
  for (const rows of SIZES) wanted.push(['Faultline', await databaseWith(serverUrl, rows)]);

  const table: string[][] = [];
  await withServers(wanted, async (servers) => {
    for (const sortBy of SORTS) {
      console.error(`The first page by ${sortBy}`);
      const samples = await alternate(
        servers,
        { path: `/api/posts?sortBy=${sortBy}`, status: 200 },
        effort,
      );
      const rates = servers.map((server) =>
        median(samples.filter((s) => s.server === server).map((s) => s.perSecond)),
      );
      table.push(...SIZES.map((rows, index) => [sortBy, ...cells(rows, rates[index], rates[0])]));
    }
  });
  printTable(
    'The first page of posts',
    ['Sorted by', 'Rows', 'Requests/s', 'Slower than 1,000 rows', 'Target'],
    table,
  );
}

function cells(rows: number, rate = NaN, smallestRate = NaN): string[] {
  const slowdown = smallestRate / rate;
  const target = verdict(`${TARGET.slowdown}×`, slowdown <= TARGET.slowdown);
  return [whole(rows), whole(rate), ratio(slowdown), rows === TARGET.rows ? target : ''];
}
