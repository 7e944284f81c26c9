import autocannon from 'autocannon';
import { median } from './report.js';
import type { Server } from './servers.js';

export interface Effort {
  /** Each run starts every server anew. */
  readonly runs: number;
  readonly rounds: number;
  readonly warmUpSeconds: number;
  readonly stormRequests: number;
  readonly largestBatch: number;
}

/** A server, and what is asked of it. */
export interface Entrant {
  readonly name: string;
  readonly server: Server;
  readonly status: number;
  /** Connections are numbered from 1. */
  readonly request: (connection: number) => autocannon.Request;
}

/** The medians of one run. */
export interface Result {
  readonly name: string;
  readonly perSecond: number;
  /** The server's own, in all its threads, for each request. */
  readonly cpuMicroseconds: number;
}

export const CONNECTIONS = 32;

/**
 * Warms each entrant, then loads one at a time while the others idle. A turn is one second, because a
 * shared machine's speed drifts by the minute, and the drift should fall on all of them alike.
 */
export async function alternate(entrants: readonly Entrant[], effort: Effort): Promise<Result[]> {
  for (const entrant of entrants) await fire(entrant, effort.warmUpSeconds);
  const turns: Result[] = [];
  for (let round = 0; round < effort.rounds; round += 1) {
    for (const entrant of entrants) turns.push(await fire(entrant, 1));
  }
  return entrants.map(({ name }) => {
    const own = turns.filter((turn) => turn.name === name);
    const perSecond = median(own.map((turn) => turn.perSecond));
    return { name, perSecond, cpuMicroseconds: median(own.map((turn) => turn.cpuMicroseconds)) };
  });
}

async function fire({ name, server, status, request }: Entrant, duration: number): Promise<Result> {
  let connection = 0;
  const setupClient = (client: autocannon.Client): void => {
    client.setRequests([request((connection += 1))]);
  };
  const cpuBefore = server.cpuSeconds();
  const result = await autocannon({
    url: server.url,
    duration,
    connections: CONNECTIONS,
    setupClient,
    sampleInt: 100,
  });
  const cpuSeconds = server.cpuSeconds() - cpuBefore;
  const statuses = Object.keys(result.statusCodeStats ?? {}).join();
  if (result.errors > 0 || statuses !== String(status)) {
    throw new Error(
      `${name} should give ${status}: got [${statuses}], and ${result.errors} errors.`,
    );
  }
  const { total } = result.requests;
  return { name, perSecond: total / result.duration, cpuMicroseconds: (cpuSeconds * 1e6) / total };
}
