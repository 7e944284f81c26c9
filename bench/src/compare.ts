import { alternate, type Effort, type Entrant, type Result } from './load.js';
import { median, printTable, range, whole } from './report.js';
import { withServers, type Server, type ServerName } from './servers.js';

interface Comparison {
  readonly title: string;
  /** What a ratio says. Each is the first entrant's speed over that of its own row. */
  readonly ratioMeans: string;
  /** Turns the ratios round. */
  readonly isFirstTheBaseline?: boolean;
  readonly servers: readonly (readonly [ServerName, string])[];
  readonly contests: (servers: readonly Server[]) => Record<string, readonly Entrant[]>;
}

/** Ratios are taken within a run, and shown as their range over the runs. */
export async function compare(comparison: Comparison, effort: Effort): Promise<void> {
  const { title, ratioMeans, isFirstTheBaseline, servers, contests } = comparison;
  const runsOf = new Map<string, Result[][]>();
  for (let run = 1; run <= effort.runs; run += 1) {
    await withServers(servers, async (started) => {
      for (const [name, entrants] of Object.entries(contests(started))) {
        console.error(`${title}, run ${run}: ${name}`);
        runsOf.set(name, [...(runsOf.get(name) ?? []), await alternate(entrants, effort)]);
      }
    });
  }
  const head = ['Workload', 'Served by', 'Requests/s', 'CPU µs', ratioMeans, 'By CPU time'];
  printTable(
    title,
    head,
    [...runsOf].flatMap(([name, runs]) => rowsFor(name, runs, isFirstTheBaseline ? -1 : 1)),
  );
}

function rowsFor(contest: string, runs: readonly Result[][], exponent: number): string[][] {
  return (runs[0] ?? []).map(({ name }, index) => {
    const figures = (at: number, figure: 'perSecond' | 'cpuMicroseconds'): number[] =>
      runs.map((results) => results[at]?.[figure] ?? NaN);
    const ratios = (above: number[], below: number[]): string =>
      index === 0
        ? ''
        : range(above.map((figure, run) => (figure / (below[run] ?? NaN)) ** exponent));
    const [rates, costs] = [figures(index, 'perSecond'), figures(index, 'cpuMicroseconds')];
    return [
      index === 0 ? contest : '',
      name,
      whole(median(rates)),
      whole(median(costs)),
      ratios(figures(0, 'perSecond'), rates),
      ratios(costs, figures(0, 'cpuMicroseconds')),
    ];
  });
}
