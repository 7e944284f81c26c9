import autocannon from 'autocannon';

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
  readonly perSecond: number;
  readonly p99: number;
}

export const CONNECTIONS = 32;

export async function measure(url: string, workload: Workload, effort: Effort): Promise<Sample> {
  await fire(url, workload, effort.warmUpSeconds);
  return await fire(url, workload, effort.seconds);
}

async function fire(url: string, workload: Workload, duration: number): Promise<Sample> {
  const { path, status, ...request } = workload;
  let connection = 0;
  const setupClient = (client: autocannon.Client): void => {
    client.setRequests([{ ...request, path: path.replace('#', String((connection += 1))) }]);
  };
  const options = { url, duration, connections: CONNECTIONS, setupClient };
  const result = await autocannon({ ...options, sampleInt: 100 });
  const statuses = Object.keys(result.statusCodeStats ?? {}).join();
  if (result.errors > 0 || statuses !== String(status)) {
    throw new Error(
      `${path} should give ${status}: got [${statuses}], and ${result.errors} errors.`,
    );
  }
  return { perSecond: result.requests.total / result.duration, p99: result.latency.p99 };
}
