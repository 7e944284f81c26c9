// Routes, members, codes and settings that release 7b7f042 documents. Never edit it.
import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { freshDatabase } from '../../support/database.js';
import { BROWSER, PROBLEM } from '../../support/http.js';
import { launch } from '../../support/process.js';

const app = await startApp();

const CODES = {
  400: ['VALIDATION_FAILED', 'MALFORMED_BODY', 'MALFORMED_REQUEST'],
  401: ['UNAUTHORIZED'],
  403: ['FORBIDDEN'],
  404: ['ROUTE_NOT_FOUND', 'POST_NOT_FOUND', 'INVOICE_NOT_FOUND'],
  405: ['METHOD_NOT_ALLOWED'],
  408: ['REQUEST_TIMEOUT'],
  409: ['POST_TITLE_TAKEN', 'INVOICE_NUMBER_TAKEN', 'INVOICE_NOT_OPEN'],
  413: ['PAYLOAD_TOO_LARGE'],
  415: ['UNSUPPORTED_MEDIA_TYPE'],
  422: ['BUSINESS_RULE_VIOLATED'],
  429: ['RATE_LIMITED'],
  431: ['HEADERS_TOO_LARGE'],
  500: ['INTERNAL_ERROR', 'DATABASE_ERROR'],
  502: ['UPSTREAM_REJECTED', 'UPSTREAM_FAILED'],
  503: ['DATABASE_UNAVAILABLE', 'HANDLER_TIMEOUT'],
  504: ['UPSTREAM_TIMEOUT'],
};

test.each(Object.entries(CODES))('the codes of status %s stay', async (status, codes) => {
  for (const code of codes)
    expect((await app.get(`/errors/${code}`)).text, code).toContain(`Status ${status}`);
});

test.each([
  ...['/', '/demo', '/errors', '/docs', '/openapi.json', '/healthz', '/readyz', '/metrics'],
  ...['/posts', '/invoices'].flatMap((list) =>
    ['', '/new', '/1', '/1/edit', '/1/delete'].map((page) => list + page),
  ),
  '/demo/explain/dao/database',
])('%s is served', async (path) => {
  expect((await app.get(path, BROWSER)).status).toBe(200);
});

test.each(['', '/mapping', '/resolver', '/handler'])(
  'the grid at /demo%s stays',
  async (prefix) => {
    const listed = (await app.get('/demo')).body;
    for (const layer of ['dao', 'service', 'controller']) {
      for (const [kind, status, code] of [
        ['database', 500, 'DATABASE_ERROR'],
        ['custom', 422, 'BUSINESS_RULE_VIOLATED'],
        ['unknown', 500, 'INTERNAL_ERROR'],
      ]) {
        const path = `/demo${prefix}/${layer}/${kind}`;
        expect((await app.get(path)).body).toMatchObject({ status, code });
        expect(listed).toContainEqual(
          expect.objectContaining({ title: expect.any(String), method: 'GET', path, status, code }),
        );
      }
    }
  },
);

const stamps = { createdAt: expect.any(String), updatedAt: expect.any(String) };

test.each([
  ['Post', 'title', { title: 'T', description: 'D', content: 'C' }, {}],
  ['Invoice', 'number', { name: 'N', number: 'I', amount: 1.5 }, { dueDate: null, status: 'OPEN' }],
])('the five routes of a %s keep their answers', async (name, unique, input, added) => {
  const list = `/api/${name.toLowerCase()}s`;
  const { status, body, headers } = await app.post(list, input);
  const path = `${list}/${body.id}`;
  expect([status, headers.location]).toEqual([201, path]);
  expect(body).toMatchObject({ ...input, ...added, ...stamps });
  expect((await app.get(path)).body).toEqual(body);
  expect((await app.get(`${list}?pageNo=0&pageSize=1&sortBy=id&sortDir=DESC`)).body).toMatchObject({
    content: [body],
    pageNo: 0,
    pageSize: 1,
    totalElements: body.id,
    totalPages: body.id,
    last: false,
  });
  expect((await app.post(list, input)).body).toMatchObject({
    status: 409,
    code: `${name}_${unique}_TAKEN`.toUpperCase(),
    errors: [{ field: unique, code: 'taken', message: expect.any(String) }],
  });
  for (const value of ['Second', 'Third, from the same read'])
    expect((await app.put(path, { ...body, [unique]: value })).body[unique]).toBe(value);
  expect((await app.delete(path)).text).toBe(`${name} entity deleted successfully.`);

  const missing = {
    timestamp: expect.any(String),
    status: 404,
    code: `${name.toUpperCase()}_NOT_FOUND`,
    requestId: expect.any(String),
  };
  const message = `${name} not found with id : '${body.id}'`;
  expect((await app.get(path)).body).toMatchObject({
    ...missing,
    error: 'Not Found',
    message,
    details: `uri=${path}`,
    path,
  });
  expect((await app.get(path, PROBLEM)).body).toMatchObject({
    ...missing,
    type: `/errors/${missing.code}`,
    title: 'Not Found',
    detail: message,
    instance: path,
  });
});

test('paying and voiding take no body, and happen once', async () => {
  expect((await app.post('/api/invoices/1/pay')).body.status).toBe('PAID');
  expect((await app.post('/api/invoices/3/void')).body.status).toBe('VOID');
  expect((await app.post('/api/invoices/1/pay')).body.code).toBe('INVOICE_NOT_OPEN');
});

test('forms that carry only their visible fields are taken', async () => {
  const form = { name: 'N', number: 'By form', amount: '2.378,75', dueDate: '1 March 2026' };
  const { location } = (await app.submit('/invoices', form)).headers;
  expect((await app.submit(location, { ...form, name: 'M' })).status).toBe(303);
  expect((await app.submit(`${location}/void`)).status).toBe(303);
  expect((await app.get(`/api${location}`)).body).toMatchObject({
    name: 'M',
    amount: 2378.75,
    dueDate: '2026-03-01',
    status: 'VOID',
  });
  expect((await app.submit(`${location}/delete`)).headers.location).toBe('/invoices');
});

test('every setting is still read, and refused by name when it is wrong', async () => {
  const wrong = {
    HOST: '/',
    PORT: 'x',
    DATABASE_URL: 'x',
    SEED_DEMO_DATA: 'x',
    GALLERY: 'x',
    ADMIN_TOKEN: 'é',
    ERROR_INCLUDE_MESSAGE: 'x',
    ERROR_INCLUDE_TRACE: 'x',
    ERROR_WEBHOOK_URL: 'x',
    SUPPORT_EMAIL: 'x',
    CONTRACTS: 'x',
    RATE_LIMIT_PER_MINUTE: 'x',
    REQUEST_TIMEOUT_MS: 'x',
    TRUST_PROXY: 'x x',
    LOG_LEVEL: 'x',
  };
  const program = launch(wrong);
  expect(await program.exited).toBe(1);
  for (const name of Object.keys(wrong)) expect(program.output()).toContain(` ${name} must`);
});

test('the settings keep their effects', async () => {
  const { env, remove } = await freshDatabase();
  onTestFinished(remove);
  const program = launch({
    ...env,
    HOST: '127.0.0.1',
    SEED_DEMO_DATA: 'true',
    GALLERY: 'true',
    ADMIN_TOKEN: 'secret',
    ERROR_INCLUDE_MESSAGE: 'on-param',
    ERROR_INCLUDE_TRACE: 'always',
    SUPPORT_EMAIL: 'help@example.com',
    CONTRACTS: 'false',
    RATE_LIMIT_PER_MINUTE: '5',
    REQUEST_TIMEOUT_MS: '30000',
    TRUST_PROXY: 'loopback',
    LOG_LEVEL: 'debug',
  });
  const client = await program.ready();
  expect((await client.get('/metrics')).status).toBe(401);
  expect((await client.get('/demo/dao/unknown?message')).body).toMatchObject({
    message: 'The cursor ran past the last row.',
    trace: expect.stringContaining('RangeError'),
  });
  expect((await client.get('/')).text).toContain('help@example.com');
  expect((await client.get('/demo/contracts/invariant')).status).toBe(200);
  expect((await client.get('/metrics', { authorization: 'Bearer secret' })).text).toMatch(
    /faultline_errors_total.*faultline_request_duration_seconds/s,
  );
  expect((await client.get('/')).body.code).toBe('RATE_LIMITED');
  expect((await client.get('/', { 'x-forwarded-for': '192.0.2.1' })).status).toBe(200);
});
