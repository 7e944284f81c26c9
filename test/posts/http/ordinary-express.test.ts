// What Express's and EJS's own manuals teach, written into the real app.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { AFTER_ROUTES, appEditedWith, BEFORE_ROUTES } from '../../support/edited-app.js';
import { hiddenFields } from '../../support/forms.js';
import { BROWSER, JSON_TYPE } from '../../support/http.js';
import { scratchFolder } from '../../support/process.js';
import { aPost, faultsIn } from '../../support/samples.js';

const app = await startApp();

const withRoutes = await appEditedWith({
  [AFTER_ROUTES]: `
    const ok = (_req, res) => res.send('ok');
    app.get('/hello', ok).post('/api/note', ok).all('/any', ok).use('/hook', ok);
    app.use('/notes', express.Router().delete('/:id', ok));
    app.get('/tagged/:tag', (req, res) => res.set('ETag', '"' + req.params.tag + '"').send('ok'));
    app.post('/echo', express.json(), (req, res) => res.json(req.body));
    app.post('/reason', express.json(), (req) => { throw new kernel.StatusError(400, req.body.reason); });
    app.get('/template', (req, res) => res.render(req.query.file, { title: 'Hi' }));
    const parsing = kernel.controller({ name: 'parsing' })
      .post('/parsed', (req, res) => res.json(req.body), { use: [express.json()] });
    errors.mount(app, [parsing]);`,
  'for (const { controllers = [], prefix }': `app.use('/api/posts/5', (_req, res) => res.send('ok'));`,
});
const open = await app.variant({}, withRoutes);
const guarded = await app.variant({ ADMIN_TOKEN: 'secret' }, withRoutes);

test('a plain route answers, gives 405 for another method, and has its own metrics', async () => {
  expect((await open.get('/hello')).text).toBe('ok');
  expect(await open.post('/hello')).toMatchObject({
    status: 405,
    headers: { allow: 'GET, HEAD, OPTIONS' },
  });
  expect((await open.get('/metrics')).text).toContain('method="GET",route="/hello",status="200"');
});

describe("a plain route is guarded like a controller's", () => {
  const bearer = { authorization: 'Bearer secret' };

  test.each([
    'POST /api/note',
    'DELETE /notes/1',
    'PUT /any',
    'OPTIONS /any',
    'DELETE /api/posts/5',
  ])('%s', async (route) => {
    const send = (client, headers) => client.send(...route.split(' '), { headers });
    expect((await send(guarded)).status).toBe(401);
    expect((await send(guarded, bearer)).text).toBe('ok');
    expect((await send(open, { 'sec-fetch-site': 'cross-site' })).status).toBe(403);
  });

  test.each([
    ['POST /nope', 404],
    ['POST /api/nope', 404],
    ['POST /hello', 405],
    ['PATCH /api/posts/1', 405],
    ['POST /api/posts/%', 400],
    ['OPTIONS /api/posts', 204],
    ['GET /hello', 200],
  ])('%s keeps its %i without a token', async (route, status) => {
    expect((await guarded.send(...route.split(' '))).status).toBe(status);
  });

  test('so is a controller that was mounted without guards, and its refusal is counted', async () => {
    expect((await guarded.post('/parsed', {})).status).toBe(401);
    expect((await guarded.get('/metrics', bearer)).text).toContain('route="/parsed",status="401"');
  });

  test('middleware that answers a write by itself is not reached without the token', async () => {
    expect((await guarded.post('/hook')).status).toBe(404);
    expect((await guarded.post('/hook', undefined, bearer)).text).toBe('ok');
  });
});

test("a route's own ETag is not taken for one that a proxy has changed", async () => {
  const status = async (tag) =>
    (await open.get(`/tagged/${tag}`, { 'if-none-match': '"pt-br"' })).status;
  expect([await status('pt-br'), await status('pt')]).toEqual([304, 200]);
});

test.each(['/echo', '/parsed'])('express.json() on the route %s gives req.body', async (path) => {
  expect((await open.post(path, { a: 1 })).body).toEqual({ a: 1 });
});

describe.each([
  'express.json(), express.urlencoded()',
  'express.json(), express.urlencoded({ extended: true })',
  "express.raw({ type: '*/*' })",
  "express.text({ type: '*/*' })",
])('with app.use(%s)', async (parsers) => {
  const create = await appEditedWith({ [BEFORE_ROUTES]: `app.use(${parsers});` });
  const client = await app.variant({}, create);

  test('the API stores, validates and replays', async () => {
    const [post, key] = [aPost({ content: 'é' }), { 'idempotency-key': crypto.randomUUID() }];
    const first = await client.post('/api/posts', post, key);
    expect(first).toMatchObject({ status: 201, body: post });
    expect((await client.post('/api/posts', post, key)).body).toEqual(first.body);
    expect((await client.post('/api/posts', aPost(), key)).status).toBe(422);
    const headers = { ...JSON_TYPE, 'content-encoding': 'gzip' };
    const zipped = { headers, body: gzipSync(JSON.stringify(aPost())) };
    expect((await client.send('PUT', first.headers.location, zipped)).status).toBe(200);
    expect(faultsIn(await client.post('/api/posts', aPost({ title: ' ' })))).toEqual([
      'title:required',
    ]);
    expect((await client.delete(first.headers.location)).status).toBe(200);
  });

  test('the forms save, and come back with what was typed', async () => {
    const form = aPost({ content: 'One\r\ntwo' });
    const { location } = (await client.submit('/posts', form)).headers;
    expect((await client.get(`/api${location}`)).body.content).toBe('One\ntwo');
    const hidden = hiddenFields(await client.get(`${location}/edit`, BROWSER), location);
    expect(await client.submit(location, { ...hidden, ...form, description: '' })).toMatchObject({
      status: 400,
      text: expect.stringContaining(form.title),
    });
  });

  test.each([
    ['/api/posts', { form: aPost() }, 415],
    ['/posts', { json: aPost() }, 415],
    ['/api/posts', { headers: JSON_TYPE, body: '{' }, 400],
    ['/api/posts', { headers: JSON_TYPE, body: '['.repeat(40_000) + ']'.repeat(40_000) }, 400],
    ['/posts', { form: { 'title[toString]': 'x', '_key[toString]': 'x' } }, 400],
  ])('a mistake sent to %s is still a 4xx (%#)', async (path, request, status) => {
    expect((await client.send('POST', path, request)).status).toBe(status);
  });

  test("the parser's own limit is not called 1 MiB", async () => {
    const { body } = await client.post('/api/posts', aPost({ content: 'x'.repeat(200_000) }));
    expect([body.status, body.message]).toEqual([413, 'The request body is too large. Send less.']);
  });
});

test('the body that the API reads is the one that middleware left', async () => {
  const create = await appEditedWith({
    [BEFORE_ROUTES]: `app.use(express.json(), (req, _res, next) => { req.body.content = 'Cleaned'; next(); });`,
  });
  const client = await app.variant({}, create);
  expect((await client.post('/api/posts', aPost())).body.content).toBe('Cleaned');
});

test.each([
  ["<%- include('part.ejs') %>", 'Part of Hi'],
  ["<%- include('part', { title: 'it' }) %>", 'Part of it'],
  ["<% title = title + '!' %><%= title %>", 'Hi!'],
  ['<% var title = 1 %><%= title + 2 %>', '3'],
  ["<%- include('/partials/status', { status: 404 }) %>", '>404<'],
  ["<%- include('partials/status', { status: 404 }) %>", '>404<'],
])('the template %s renders', async (template, text) => {
  const folder = scratchFolder();
  fs.writeFileSync(`${folder}/part.ejs`, 'Part of <%= title %>');
  fs.writeFileSync(`${folder}/page.ejs`, template);
  expect((await open.get(`/template?file=${folder}/page`)).text).toContain(text);
});

test('a reason that cannot be made into text leaves later errors their stacks', async () => {
  const limit = Error.stackTraceLimit;
  const response = await open.post('/reason', { reason: { toString: 1 } });
  expect((await open.lineOf(response)).err.type).toBe('TypeError');
  expect([Error.stackTraceLimit, limit > 0]).toEqual([limit, true]);
});

test('a nonce that is added to the policy is new for each visitor', async () => {
  const create = await appEditedWith({
    'const forEveryResponse': `const { directives } = helmetOptions.contentSecurityPolicy;
      const { scriptSrc } = directives;
      directives.scriptSrc = [() => \`'nonce-\${crypto.randomUUID()}'\`];`,
    [AFTER_ROUTES]: 'directives.scriptSrc = scriptSrc;',
  });
  const client = await app.variant({}, create);
  const nonce = async () =>
    /nonce-\S+/.exec((await client.get('/')).headers['content-security-policy'])[0];
  expect(await nonce()).not.toBe(await nonce());
});
