// The kernel in a plain Express app, as release 7b7f042 documents. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import express from 'express';
import * as k from 'faultline/advice';
import { z } from 'zod';

class Redirected extends Error {}
class Recovered extends Error {}
class Spoken extends Error {}
class Declaring extends Error {
  static declares = { status: 402, code: 'DECLARED' };
}

const recover: k.Recovery = { status: 202, body: ({ code }) => ({ code }) };
const required = ({ field }: k.MessageSubject): string => `${field ?? ''} fehlt.`;
const messages: k.Messages = { de: { ROUTE_NOT_FOUND: 'Nichts.', 404: 'Weg', required } };
const url: k.Converter<URL> = k.converter(URL, {
  expected: 'an address',
  parse: (text) => (URL.canParse(text) ? new URL(text) : undefined),
  print: ({ host }) => host,
});
const shop = k
  .advice({
    name: 'shop',
    attributes: (_req, error) => ({ kind: error.name }),
    binding: { types: [url] },
    renderers: { 'application/problem+xml': k.problemXml },
  })
  .on(Redirected, { status: 409, message: 'Moved on.', redirect: '/flash' })
  .on(Recovered, { recover })
  .on(Spoken, (_error, { req }) => {
    req.res?.clearCookie('session');
    return { status: 401, text: ({ code }) => code };
  });
const pets = k
  .advice({ name: 'pets', order: 1, appliesTo: { prefixes: ['/users/:id/pets'] } })
  .otherwise({ members: { pets: 0 }, type: 'urn:pets', title: 'No pets' });

const THROWN: Record<string, () => unknown> = {
  redirected: () => new Redirected(),
  recovered: () => new Recovered(),
  spoken: () => new Spoken(),
  declaring: () => new Declaring('Pay.'),
  members: () => new k.StatusError(403, 'No.', { members: { balance: 30 } }),
  bare: () => Object.assign(new Error('secret'), { status: 410 }),
  exposed: () => Object.assign(new Error('Shown.'), { status: 410, expose: true }),
  boom: () => Object.assign(new Error(), { isBoom: true, output: { statusCode: 423 } }),
};

const failures: k.Failure[] = [];
const options: k.ErrorHandlingOptions = {
  advices: [shop, pets],
  messages,
  language: 'en',
  problemTypeBase: 'https://example.com/problems/',
  trustStatus: true,
  views: ['errors'],
  translations: { boom: () => ({ message: 'Locked.' }) },
  reporters: [(failure) => failures.push(failure)],
};
const router = express.Router().get('/', () => {
  throw new RangeError('secret');
});
const adopting = express()
  .get('/thrown/:name', (req) => {
    throw THROWN[req.params.name]?.();
  })
  .get('/flash', (req, res) => res.json(k.takeFlash(req, res)))
  .get('/async', (req) => k.validateAsync(z.object({ name: z.string() }), req.query))
  .use(
    '/router',
    k.withHandlers(router, (own) => own.on(RangeError, { status: 416 }), 'ranges'),
  )
  .use(k.errorHandler(options));

const errors = k.errorHandling({ advices: [shop] });
const full = express().use(errors.begin);
errors.mount(full, [
  k
    .controller({ name: 'links' })
    .get('/link', (_req, _res, next) => next())
    .get('/link', (req, res) =>
      res.json(k.printAs(req, URL, k.parseAs(req, URL, req.query, 'to'))),
    ),
]);
full.use(errors.end);

const servers: Server[] = [];
async function serve(app: express.Express) {
  const server = k.createServer(app).listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return (path: string, headers: Record<string, string> = {}, method = 'GET') =>
    fetch(origin + path, { method, headers, redirect: 'manual' });
}
const [call, callFull] = [await serve(adopting), await serve(full)];
async function expectMembers(response: Promise<Response>, wanted: object): Promise<void> {
  const body = (await (await response).json()) as object;
  assert.deepEqual(body, { ...body, ...wanted });
}

await expectMembers(call('/thrown/declaring'), { status: 402, code: 'DECLARED', message: 'Pay.' });
await expectMembers(call('/thrown/members'), { balance: 30, kind: 'StatusError' });
await expectMembers(call('/thrown/bare'), { status: 410, message: 'Gone.' });
await expectMembers(call('/thrown/exposed'), { status: 410, message: 'Shown.' });
await expectMembers(call('/thrown/boom'), { status: 423, message: 'Locked.' });
await expectMembers(call('/thrown/recovered'), { code: 'INTERNAL_ERROR' });
assert.equal(failures.at(-1)?.details.status, 500);
await expectMembers(call('/router'), { status: 416 });
await expectMembers(call('/flash', {}, 'PUT'), { code: 'METHOD_NOT_ALLOWED' });
await expectMembers(call('/', { cookie: 'c'.repeat(20_000) }), { code: 'HEADERS_TOO_LARGE' });

const german = { 'accept-language': 'de-CH' };
await expectMembers(call('/nope', german), { message: 'Nichts.', error: 'Weg' });
await expectMembers(call('/async', german), { message: 'name fehlt.' });

const problem = { accept: 'application/problem+json' };
await expectMembers(call('/nope', problem), {
  type: 'https://example.com/problems/ROUTE_NOT_FOUND',
});
await expectMembers(call('/users/7/pets', problem), {
  type: 'urn:pets',
  title: 'No pets',
  pets: 0,
});
const xml = await call('/nope', { accept: 'application/problem+xml' });
assert.match(await xml.text(), /<status>404<\/status>/);

const spoken = await call('/thrown/spoken');
assert.equal(await spoken.text(), 'UNAUTHORIZED');
assert.match(spoken.headers.get('set-cookie') ?? '', /^session=;/);

const { status, headers } = await call('/thrown/redirected', { accept: 'text/html' });
assert.deepEqual([status, headers.get('location')], [303, '/flash']);
const [cookie = ''] = headers.get('set-cookie')?.split(';') ?? [];
assert.equal(await (await call('/flash', { cookie })).json(), 'Moved on.');

assert.equal(await (await callFull('/link?to=https://example.com/a')).json(), 'example.com');
await expectMembers(callFull('/link?to=x'), { code: 'VALIDATION_FAILED' });

assert.deepEqual(k.locationsOf(new k.Forbidden()), []);
const stopCapturing = k.captureAllStacks();
const [place]: k.SourceLocation[] = k.locationsOf(new k.Forbidden());
stopCapturing();
assert.match(place?.file ?? '', /plain-app\.mjs$/);
assert.equal(k.messageOf(new k.Forbidden('No.')), 'No.');
assert.equal(k.memberOf(new k.Forbidden(), 'statusCode'), 403);

for (const server of servers) server.close().closeAllConnections();
console.log('The program still works.');
