import { Forbidden, upstream, UpstreamRejected } from '../../advice/index.js';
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
    spring: '@ExceptionHandler(AccessDeniedException.class)',
    status: 403,
    code: 'FORBIDDEN',
    lesson:
      'The file lies outside the public folder. FileForbidden is closer than FileUnreadable, so its handler wins.',
  },
  {
    title: 'Another I/O failure',
    path: '/demo/files/unreadable',
    spring: '@ExceptionHandler(IOException.class)',
    status: 500,
    code: 'INTERNAL_ERROR',
    lesson: 'A file that should be there is not. The client did nothing wrong, and learns no path.',
  },
  {
    title: 'A database that cannot be reached',
    path: '/demo/database/unreachable',
    spring: 'CannotGetJdbcConnectionException',
    status: 503,
    code: 'DATABASE_UNAVAILABLE',
    lesson:
      'A real Prisma client calls a port that hangs up. An outage is a 503 with Retry-After, not a 500.',
  },
  {
    title: 'Upstream answers 401',
    path: '/demo/upstream/401',
    spring: 'HttpClientErrorException.Unauthorized',
    status: 502,
    code: 'UPSTREAM_REJECTED',
    lesson:
      'Their 401 is about our key. Passing it on would ask our client to sign in for nothing.',
  },
  {
    title: "Passing on an upstream's Retry-After",
    path: '/demo/upstream/429',
    spring: 'RestClientResponseException.getResponseHeaders()',
    status: 502,
    code: 'UPSTREAM_REJECTED',
    lesson:
      'The other service answers 429, and says how long to wait. None of its headers reaches our client by default. This handler copies Retry-After from the error, and chooses a page that asks the visitor to wait.',
  },
  ...SERVER_ERRORS.map((status) => ({
    ...FAILED,
    title: `Upstream answers ${status}`,
    path: `/demo/upstream/${status}`,
    spring: 'HttpServerErrorException',
    lesson:
      "Each of 500 to 504 has its own class, for handlers that care. The upstream's body reaches only the log.",
  })),
  {
    ...FAILED,
    title: 'Upstream is unreachable',
    path: '/demo/upstream/unreachable',
    spring: 'ResourceAccessException',
    lesson:
      'All that fetch says is "fetch failed". The typed error says which service, and keeps the cause.',
  },
  {
    title: 'Upstream is too slow',
    path: '/demo/upstream/timeout',
    spring: 'ResourceAccessException, for a read timeout',
    status: 504,
    code: 'UPSTREAM_TIMEOUT',
    lesson: 'Every outbound call has a deadline, so a slow partner cannot hold our requests open.',
  },
]);

class PartnerClient {
  async call(url: string, timeoutMs?: number): Promise<unknown> {
    return await upstream({ name: 'The partner', timeoutMs }).json(url);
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
    .on(UpstreamRejected, function passOnTheWait({ response }) {
      const wait = response?.headers?.get('Retry-After');
      return wait ? { view: 'unavailable', headers: { 'Retry-After': wait } } : undefined;
    })
    .get('/database/unreachable', () => service.countCustomers())
    .get('/upstream/unreachable', async () => partner.call(await loopback.deadEndUrl()))
    .get('/upstream/timeout', async () => partner.call(`${await loopback.partnerUrl()}/slow`, 150));
  for (const status of [401, 429, ...SERVER_ERRORS]) {
    remote.get(`/upstream/${status}`, async () =>
      partner.call(`${await loopback.partnerUrl()}/${status}`),
    );
  }

  return {
    title: 'Files, databases and other services',
    intro:
      'Real failures of real I/O. The gallery starts the other services itself, on this machine.',
    scenarios,
    controllers: [files, remote],
  };
}
