import net from 'node:net';
import { text } from 'node:stream/consumers';
import autocannon from 'autocannon';
import { databaseWith } from './database.js';
import { CONNECTIONS, type Effort } from './load.js';
import { printTable, whole } from './report.js';
import { withServer } from './servers.js';

const STAGES = 10;

const KINDS = [
  { prefix: '/scanner/', accept: 'application/json', status: 404, code: 'ROUTE_NOT_FOUND' },
  { prefix: '/scanner/', accept: 'text/html', status: 404, code: 'ROUTE_NOT_FOUND' },
  { prefix: '/api/posts/', accept: 'application/json', status: 404, code: 'POST_NOT_FOUND' },
  {
    prefix: '/api/posts/x',
    accept: 'application/problem+json',
    status: 400,
    code: 'VALIDATION_FAILED',
  },
];

/** Failed requests that never repeat a path, each checked for its own status, code and path. */
function storm({ stormRequests }: Effort): (url: string) => Promise<void> {
  let serial = 10_000;
  let right = 0;
  const requests = KINDS.map(({ prefix, accept, status, code }): autocannon.Request => ({
    setupRequest(request, context) {
      const path = `${prefix}${(serial += 1)}`;
      Object.assign(context, { path });
      return { ...request, path, headers: { accept } };
    },
    onResponse(actual, body, context) {
      const { path } = context as { path: string };
      if (actual === status && body.includes(code) && body.includes(path)) right += 1;
    },
  }));

  const amount = stormRequests / STAGES;
  return async (url) => {
    right = 0;
    await autocannon({ url, requests, connections: CONNECTIONS, amount, sampleInt: 100 });
    if (right !== amount) throw new Error(`Only ${right} of ${amount} answers were right.`);
  };
}

/** Requests that are pipelined in one packet arrive together, so they are looked up together. */
async function everyBatchSize(url: string, largest: number): Promise<void> {
  for (let size = 1; size <= largest; size += 1) {
    const requests = Array.from({ length: size }, (_, index) => {
      const connection = index === size - 1 ? 'close' : 'keep-alive';
      return `GET /api/posts/${index + 1} HTTP/1.1\r\nHost: x\r\nConnection: ${connection}\r\n\r\n`;
    });
    const socket = net.connect(Number(new URL(url).port), '127.0.0.1');
    socket.write(requests.join(''));
    const ids = Array.from((await text(socket)).matchAll(/\{"id":(\d+)/g), ([, id]) => Number(id));
    if (ids.length !== size || ids.some((id, index) => id !== index + 1)) {
      throw new Error(`A batch of ${size} was answered wrongly.`);
    }
  }
}

export async function measureMemory(serverUrl: string, effort: Effort): Promise<void> {
  const databaseUrl = await databaseWith(serverUrl, 1000);
  const { stormRequests, largestBatch, runs } = effort;
  const workloads: Record<string, (url: string) => Promise<void>> = {
    [`A storm of ${whole(stormRequests)} failures`]: storm(effort),
    [`Lookups in batches of 1 to ${largestBatch}`]: (url) => everyBatchSize(url, largestBatch),
  };
  const rows: string[][] = [];
  for (const [name, stage] of Object.entries(workloads)) {
    for (let run = 0; run < runs; run += 1) {
      await withServer('Faultline', databaseUrl, async ({ url, residentMb }) => {
        const sizes: number[] = [];
        while (sizes.length < STAGES) sizes.push(await stage(url).then(residentMb));
        rows.push([run === 0 ? name : '', sizes.map(whole).join(', ')]);
      });
    }
  }
  printTable('Memory', ['Workload', 'Resident MB after each tenth, for each run'], rows);
}
