import { Forbidden, upstream } from '../../advice/index.js';
import { watched } from '../../monitoring/origin.js';
import { FileForbidden, FileUnreadable } from '../demo.dao.js';
import type { DemoService } from '../demo.service.js';
import type { Loopback } from '../loopback.js';
import { demoController, scenariosIn, type Exhibit } from '../scenario.js';

const SERVER_ERRORS = [500, 501, 502, 503, 504];
const FAILED = { status: 502, code: 'UPSTREAM_FAILED' };

const scenarios = scenariosIn(import.meta.url, [
  {
    title: 'A forbidden file',
    path: '/demo/files/forbidden',
    status: 403,
    code: 'FORBIDDEN',
    lesson:
      'The file lies outside the public folder. FileForbidden is closer than FileUnreadable, so its handler wins.',
  },
  {
    title: 'Another I/O failure',
    path: '/demo/files/unreadable',
    status: 500,
    code: 'INTERNAL_ERROR',
    lesson: 'A file that should be there is not. The client did nothing wrong, and learns no path.',
  },
  {
    title: 'A database that cannot be reached',
    path: '/demo/database/unreachable',
    status: 503,
    code: 'DATABASE_UNAVAILABLE',
    lesson:
      'A real Prisma client calls a port that hangs up. An outage is a 503 with Retry-After, not a 500.',
  },
  {
    title: 'Upstream answers 401',
    path: '/demo/upstream/401',
    status: 502,
    code: 'UPSTREAM_REJECTED',
    lesson:
      'Their 401 is about our key. Passing it on would ask our client to sign in for nothing.',
  },
  ...SERVER_ERRORS.map((status) => ({
    ...FAILED,
    title: `Upstream answers ${status}`,
    path: `/demo/upstream/${status}`,
    lesson:
      "Each of 500 to 504 has its own class, for handlers that care. The upstream's body reaches only the log.",
  })),
  {
    ...FAILED,
    title: 'Upstream is unreachable',
    path: '/demo/upstream/unreachable',
    lesson:
      'All that fetch says is "fetch failed". The typed error says which service, and keeps the cause.',
  },
  {
    title: 'Upstream is too slow',
    path: '/demo/upstream/timeout',
    status: 504,
    code: 'UPSTREAM_TIMEOUT',
    lesson: 'Every outbound call has a deadline, so a slow partner cannot hold our requests open.',
  },
]);

class PartnerClient {
  call(url: string, timeoutMs?: number): Promise<unknown> {
    return upstream({ name: 'The partner', timeoutMs }).json(url);
  }
}

export function outsideExhibit(service: DemoService, loopback: Loopback): Exhibit {
  const files = demoController({ name: 'files', prefix: '/files' })
    .on(FileUnreadable, { status: 500 })
    .on(FileForbidden, {
      status: 403,
      code: Forbidden.declares.code,
      message: 'This file may not be read.',
    })
    .get('/forbidden', () => service.readDocument('../package.json'))
    .get('/unreadable', () => service.readDocument('price-list.csv'));

  const partner = watched('dao', new PartnerClient());
  const remote = demoController({ name: 'remote' })
    .get('/database/unreachable', () => service.countCustomers())
    .get('/upstream/unreachable', async () => partner.call(await loopback.deadEndUrl()))
    .get('/upstream/timeout', async () => partner.call(`${await loopback.partnerUrl()}/slow`, 150));
  for (const status of [401, ...SERVER_ERRORS]) {
    remote.get(`/upstream/${status}`, async () =>
      partner.call(`${await loopback.partnerUrl()}/${status}`),
    );
  }

  return {
    title: 'Files, databases and other services',
    intro: "Real failures of real I/O. The other machines are the gallery's own, on loopback.",
    scenarios,
    controllers: [files, remote],
  };
}
