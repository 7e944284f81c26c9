import fs from 'node:fs';
import { expect, test } from 'vitest';
import { launch, ROOT } from '../test/support/process.js';
import { newman, requestsIn } from './postman.js';

const collection = JSON.parse(
  fs.readFileSync(`${ROOT}/docs/faultline.postman_collection.json`, 'utf8'),
);
const requests = requestsIn(collection);

test.each([
  ['with no token', {}, {}],
  ['under ADMIN_TOKEN', { ADMIN_TOKEN: 'secret' }, { token: 'secret' }],
])('the collection runs twice %s, and leaves only paid invoices', async (_how, env, variables) => {
  const app = await launch(env).ready();
  const rows = async (name) =>
    (await app.get(`/api/${name}?pageSize=100`, { authorization: 'Bearer secret' })).body.content;
  const [posts, invoices] = [await rows('posts'), await rows('invoices')];

  for (const run of ['first', 'second']) {
    const { exitCode, failures, executions } = await newman(collection, app, variables);
    expect([failures, exitCode, executions.length], run).toEqual([[], 0, requests.length]);
    for (const { item, response, assertions } of executions) {
      const tested = assertions.map(({ assertion }) => assertion).join('\n');
      expect(tested, item.name).toContain(`The status is ${response.code}`);
      if (response.code >= 400) expect(tested, item.name).toContain('The code is');
    }
  }
  const paid = expect.objectContaining({ status: 'PAID' });
  expect([await rows('posts'), await rows('invoices')]).toEqual([posts, [...invoices, paid, paid]]);
});

test('its tests fail if the app wants a token and gets none', async () => {
  const { exitCode, failures } = await newman(
    collection,
    await launch({ ADMIN_TOKEN: 'secret' }).ready(),
  );
  expect(exitCode).toBe(1);
  expect(failures[0]).toMatch(/^Create a post: .* 401/);
});

test('it has each operation of the posts and invoices, and a sentence on each request', async () => {
  const { paths } = (await (await launch({}).ready()).get('/openapi.json')).body;
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(([, { tags }]) => ['Posts', 'Invoices'].includes(tags[0]))
      .map(([method]) => `${method.toUpperCase()} ${path}`),
  );
  const called = requests.map(({ request: { method, url } }) =>
    `${method} ${url}`.replace(/\{\{baseUrl\}\}|\?.*/g, '').replace(/\{\{\w+\}\}/, '{id}'),
  );
  expect(operations).toContain('GET /api/posts');
  expect(operations.filter((operation) => !called.includes(operation))).toEqual([]);
  for (const { request } of requests) expect(request.description).toMatch(/^[A-Z][^.]+\.$/);
});
