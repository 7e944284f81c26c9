import autocannon from 'autocannon';
import type { Server } from './servers.js';

export interface Effort {
  readonly rounds: number;
  readonly warmUpSeconds: number;
  readonly seconds: number;
  readonly stormRequests: number;
}

export interface Workload {
  /** Each connection puts its own number, from 1, in place of a `#`. */
  readonly path: string;
  readonly status: number;
  readonly method?: 'POST';
  readonly headers?: Record<string, string>;
  readonly body?: string;
}

export interface Sample {
  readonly server: Server;
  readonly residentMb: number;
  readonly perSecond: number;
  readonly p99: number;
}

export const CONNECTIONS = 32;

/**
 * Warms each server, then loads one at a time while the others idle. The turns are short, because a
 * shared machine's speed drifts by the minute, and the drift should fall on all of them alike.
 */
export async function alternate(
  servers: readonly Server[],
  workload: Workload,
  effort: Effort,
): Promise<Sample[]> {
  for (const server of servers) await fire(server, workload, effort.warmUpSeconds);
  const samples: Sample[] = [];
  for (let round = 0; round < effort.rounds; round += 1) {
    for (const server of servers) samples.push(await fire(server, workload, effort.seconds));
  }
  return samples;
}

async function fire(server: Server, workload: Workload, duration: number): Promise<Sample> {
  const { path, status, ...request } = workload;
  let connection = 0;
  const setupClient = (client: autocannon.Client): void => {
    client.setRequests([{ ...request, path: path.replace('#', String((connection += 1))) }]);
  };
  const options = { url: server.url, duration, connections: CONNECTIONS, setupClient };
  const result = await autocannon({ ...options, sampleInt: 100 });
  const statuses = Object.keys(result.statusCodeStats ?? {}).join();
  if (result.errors > 0 || statuses !== String(status)) {
    throw new Error(
      `${path} should give ${status}: got [${statuses}], and ${result.errors} errors.`,
    );
  }
  const perSecond = result.requests.total / result.duration;
  return { server, perSecond, p99: result.latency.p99, residentMb: server.residentMb() };
}
