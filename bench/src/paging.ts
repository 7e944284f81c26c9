import { databaseWith } from './database.js';
import { measure, type Effort } from './load.js';
import { median, printTable, ratio, verdict, whole } from './report.js';
import { withServer } from './servers.js';

const SIZES = [1000, 10_000, 100_000];
const SORTS = ['id', 'title'];
const TARGET = { rows: 10_000, slowdown: 2.5 };

export async function measurePaging(serverUrl: string, effort: Effort): Promise<void> {
  const databases = new Map<number, string>();
  for (const rows of SIZES) databases.set(rows, await databaseWith(serverUrl, rows));

  const samples: { rows: number; sortBy: string; perSecond: number }[] = [];
  for (let round = 0; round < effort.rounds; round += 1) {
    for (const [rows, databaseUrl] of databases) {
      console.error(`Round ${round + 1}: ${whole(rows)} posts`);
      await withServer('Faultline', databaseUrl, async ({ url }) => {
        // Paging warms slowly, and the sort that is measured first would pay for it.
        await measure(url, { path: '/api/posts', status: 200 }, effort);
        for (const sortBy of SORTS) {
          const workload = { path: `/api/posts?sortBy=${sortBy}`, status: 200 };
          samples.push({ rows, sortBy, ...(await measure(url, workload, effort)) });
        }
      });
    }
  }

  const rate = (sortBy: string, rows: number | undefined): number =>
    median(samples.filter((s) => s.sortBy === sortBy && s.rows === rows).map((s) => s.perSecond));
  const row = (sortBy: string, rows: number): string[] => {
    const slowdown = rate(sortBy, SIZES[0]) / rate(sortBy, rows);
    const target =
      rows === TARGET.rows ? verdict(`${TARGET.slowdown}×`, slowdown <= TARGET.slowdown) : '';
    return [sortBy, whole(rows), whole(rate(sortBy, rows)), ratio(slowdown), target];
  };
  printTable(
    'The first page of posts',
    ['Sorted by', 'Rows', 'Requests/s', 'Slower than 1,000 rows', 'Target'],
    SORTS.flatMap((sortBy) => SIZES.map((rows) => row(sortBy, rows))),
  );
}
