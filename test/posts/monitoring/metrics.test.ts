import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { failingApp } from '../../support/edited-app.js';
import { times } from '../../support/http.js';

const app = await startApp({}, await failingApp());

test('errors are counted by code, status and layer, and requests timed by route pattern', async () => {
  await times(30, (n) => app.get(`/api/posts/${100 + n}`));
  await times(30, (n) => app.send(n % 2 ? 'GET' : 'PURGE', `/scanner-${n}`));
  await app.get('/fail/bug');
  const { text, headers } = await app.get('/metrics');
  expect(headers['content-type']).toContain('version=0.0.4');
  expect(
    text
      .split('\n')
      .filter((line) => /^faultline_(errors_total|.*_count)/.test(line))
      .sort(),
  ).toEqual([
    'faultline_errors_total{code="INTERNAL_ERROR",status="500",layer="dao"} 1',
    'faultline_errors_total{code="POST_NOT_FOUND",status="404",layer="service"} 30',
    'faultline_errors_total{code="ROUTE_NOT_FOUND",status="404",layer="controller"} 30',
    'faultline_request_duration_seconds_count{method="GET",route="/api/posts/:id",status="404"} 30',
    'faultline_request_duration_seconds_count{method="GET",route="/fail/bug",status="500"} 1',
    'faultline_request_duration_seconds_count{method="any",route="unmatched",status="404"} 30',
  ]);
});
