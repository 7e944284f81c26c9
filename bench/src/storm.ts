import autocannon from 'autocannon';
import { CONNECTIONS, type Effort } from './load.js';
import { printTable, verdict, whole } from './report.js';
import { withServer } from './servers.js';

const STAGES = 10;
const WARM_UP_STAGES = 2;
const TARGET = { mb: 250, growth: 1.1 };

const KINDS = [
  { prefix: '/scanner/', accept: 'application/json', status: 404, code: 'ROUTE_NOT_FOUND' },
  { prefix: '/scanner/', accept: 'text/html', status: 404, code: 'ROUTE_NOT_FOUND' },
  { prefix: '/api/posts/', accept: 'application/json', status: 404, code: 'POST_NOT_FOUND' },
  {
    prefix: '/api/invoices/x',
    accept: 'application/problem+json',
    status: 400,
    code: 'VALIDATION_FAILED',
  },
];

/** Failed requests that never repeat a path, each checked for its own status, code and path. */
export async function measureStorm(databaseUrl: string, { stormRequests }: Effort): Promise<void> {
  let serial = 1000;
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

  const sizes = await withServer('Faultline', databaseUrl, async ({ url, residentMb }) => {
    const measured: number[] = [];
    while (measured.length < STAGES) {
      await autocannon({
        url,
        requests,
        connections: CONNECTIONS,
        amount: stormRequests / STAGES,
        sampleInt: 100,
      });
      measured.push(residentMb());
    }
    return measured;
  });
  if (right !== stormRequests)
    throw new Error(`Only ${right} of ${stormRequests} answers were right.`);

  const isLevel =
    Math.max(...sizes.slice(WARM_UP_STAGES)) <= (sizes[WARM_UP_STAGES - 1] ?? 0) * TARGET.growth;
  printTable(
    `A storm of ${whole(stormRequests)} failures`,
    ['Right answers', 'Resident MB after each tenth', 'Targets'],
    [
      [
        whole(right),
        sizes.map(whole).join(', '),
        [
          verdict(`under ${TARGET.mb} MB`, Math.max(...sizes) < TARGET.mb),
          verdict('level', isLevel),
        ].join('; '),
      ],
    ],
  );
}
