import http from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { controller } from '../../src/advice/index.js';
import { createWebhook } from '../../src/monitoring/webhook.js';
import { startApp } from '../support/app.js';
import { failingApp } from '../support/edited-app.js';
import { serve, tally, times } from '../support/http.js';
import { kernelApp, throwing } from '../support/kernel.js';
import { eventually } from '../support/process.js';

const app = await startApp({}, await failingApp());

async function receiver(respond = (res) => res.end()) {
  const reports = [];
  const server = await serve(
    http.createServer(async (req, res) => {
      reports.push(await json(req));
      respond(res);
    }),
  );
  onTestFinished(server.close);
  return {
    url: `${server.url}/hook/secret`,
    reports,
    total: () => reports.reduce((sum, { count }) => sum + count, 0),
  };
}

test('a 5xx is posted with its code, request id, route, causes and text, and a 4xx is not', async () => {
  const { url, reports } = await receiver();
  const reporting = await app.variant({ ERROR_WEBHOOK_URL: url });
  await reporting.get('/nope');
  const { requestId } = (await reporting.get('/fail/upstream')).body;
  await eventually(() => expect(reports).toHaveLength(1));
  expect(reports[0]).toMatchObject({
    code: 'UPSTREAM_FAILED',
    requestId,
    route: 'GET /fail/upstream',
    causes: [{ type: 'UpstreamInternalServerError', message: 'They answered 500.' }],
    count: 1,
    text: expect.stringContaining(
      `502 UPSTREAM_FAILED on GET /fail/upstream (request ${requestId})`,
    ),
  });
  expect(JSON.stringify(reports)).not.toContain('billing.internal');
});

test('repeats are grouped, and none is left uncounted', async () => {
  const { url, reports, total } = await receiver();
  const reporting = await app.variant({ ERROR_WEBHOOK_URL: url });
  await times(100, () => reporting.get('/fail/bug'));
  await eventually(() => expect(total()).toBe(100));
  expect(reports.length).toBeLessThan(10);
});

test('endless kinds of error share one overflow group', async () => {
  const { url, reports, total } = await receiver();
  const webhook = createWebhook(url, expect.unreachable);
  const many = controller({ name: 'many' });
  for (let n = 0; n < 300; n += 1) many.get(`/${n}`, throwing(new Error()));
  const failed = await kernelApp({ controllers: [many] });
  await times(300, (n) => failed.get(`/${n}`));
  failed.failures.forEach(webhook.report);
  await eventually(() => expect(total()).toBe(300));
  expect(reports).toHaveLength(102);
});

test.each([
  ['never answers', () => undefined],
  ['hangs up', (res) => res.destroy()],
])('a receiver that %s affects no response, and its address is not logged', async (_, respond) => {
  const reporting = await app.variant({ ERROR_WEBHOOK_URL: (await receiver(respond)).url });
  expect(tally(await times(20, () => reporting.get('/fail/bug')))).toEqual({ 500: 20 });
  await eventually(() =>
    expect(reporting.logs.map(({ msg }) => msg)).toContain('An error report was not delivered'),
  );
  expect(JSON.stringify(reporting.logs)).not.toContain('secret');
});

const undelivered = ({ logs }) =>
  logs.filter(({ msg }) => msg === 'An error report was not delivered');

test.each([
  [302, 1],
  [308, 0],
])('after a %i, %i report is undelivered', async (status, count) => {
  const bodies = [];
  const moved = await serve(
    http.createServer(async (req, res) => {
      if (req.url === '/old') res.writeHead(status, { Location: '/new' });
      else if (req.method === 'POST') bodies.push(await json(req));
      res.end();
    }),
  );
  onTestFinished(moved.close);
  const reporting = await app.variant({ ERROR_WEBHOOK_URL: `${moved.url}/old` });
  await reporting.get('/fail/bug');
  await reporting.close();
  expect([undelivered(reporting).length, bodies.length]).toEqual([count, 1 - count]);
});

test('every report that a shutdown cannot deliver is logged', async () => {
  const reporting = await app.variant({ ERROR_WEBHOOK_URL: (await receiver(() => undefined)).url });
  const ids = [];
  for (const name of ['bug', 'database', 'outage', 'upstream'])
    ids.push((await reporting.get(`/fail/${name}`)).body.requestId);
  await reporting.close();
  expect(
    undelivered(reporting)
      .map(({ report }) => report.requestId)
      .sort(),
  ).toEqual(ids.sort());
});
