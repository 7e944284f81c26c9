// Controllers, advices and tools, as release 7b7f042 documents. Never edit it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import * as k from 'faultline/advice';
import { z } from 'zod';

const declaration: k.Declaration = { status: 402, code: 'CARD_DECLINED', message: 'Declined.' };
class CardDeclined extends k.Fault {
  static override readonly declares: k.Declaration = declaration;
  static override readonly layer: k.Layer = 'service';
}
class OrderClosed extends k.Fault {
  readonly status = 'CLOSED';
  readonly members = ['private'];
  get statusCode(): string {
    return 'C7';
  }
}
class Unmapped extends Error {}

const field: k.FieldError = { field: 'name', code: 'required', message: 'Name it.' };
const conflict: k.FaultOptions = { status: 409, errors: [field], cause: new Error('below') };
const response: k.UpstreamResponse = { status: 500, body: 'theirs' };
const THROWN: [Error, number, string][] = [
  [new CardDeclined(), 402, 'CARD_DECLINED'],
  [new OrderClosed('Closed.', conflict), 409, 'CONFLICT'],
  [new k.StatusError(410, 'Gone away.'), 410, 'GONE'],
  [new k.ValidationFailed([field]), 400, 'VALIDATION_FAILED'],
  [new k.MalformedBody(), 400, 'MALFORMED_BODY'],
  [new k.MalformedRequest(), 400, 'MALFORMED_REQUEST'],
  [new k.Unauthorized(), 401, 'UNAUTHORIZED'],
  [new k.Forbidden(), 403, 'FORBIDDEN'],
  [new k.RouteNotFound(), 404, 'ROUTE_NOT_FOUND'],
  [new k.MethodNotAllowed('GET', ['PUT']), 405, 'METHOD_NOT_ALLOWED'],
  [new k.RequestTimeout(), 408, 'REQUEST_TIMEOUT'],
  [new k.PayloadTooLarge(), 413, 'PAYLOAD_TOO_LARGE'],
  [new k.UnsupportedMediaType('text/csv', 'Not that.'), 415, 'UNSUPPORTED_MEDIA_TYPE'],
  [new k.RateLimited(3), 429, 'RATE_LIMITED'],
  [new k.HeadersTooLarge(), 431, 'HEADERS_TOO_LARGE'],
  [new k.InternalError('secret'), 500, 'INTERNAL_ERROR'],
  [new k.ContractBreach('invariant', 'secret'), 500, 'INTERNAL_ERROR'],
  [new k.NonError('secret'), 500, 'INTERNAL_ERROR'],
  [Object.assign(new Error('secret'), { status: 404 }), 500, 'INTERNAL_ERROR'],
  [new k.HandlerTimeout('secret'), 503, 'HANDLER_TIMEOUT'],
  [new k.UpstreamRejected('secret', { response }), 502, 'UPSTREAM_REJECTED'],
  [new k.UpstreamTimedOut('secret'), 504, 'UPSTREAM_TIMEOUT'],
  ...[
    k.UpstreamFailed,
    k.UpstreamUnreachable,
    k.UpstreamServerError,
    k.UpstreamInternalServerError,
    k.UpstreamNotImplemented,
    k.UpstreamBadGateway,
    k.UpstreamServiceUnavailable,
    k.UpstreamGatewayTimeout,
  ].map((Type): [Error, number, string] => [new Type('secret'), 502, 'UPSTREAM_FAILED']),
];

const fail: k.Action = (req) => {
  throw THROWN[Number(req.params.index)]?.[0] ?? new Unmapped();
};
const describe: k.Action = (req, res) => {
  const route: k.Route | undefined = k.routeOf(req);
  const binding: k.BindingRules = k.bindingOf(req);
  const method: k.Method | undefined = route?.method;
  const [id, path, format] = [k.requestIdOf(req), k.pathOf(req), k.formatOf(req)];
  res.json({ id, path, format, method, pattern: route?.path, binding, failure: k.failureOf(req) });
};
const CLIENTS: Record<k.Format, string> = { page: 'browser', json: 'program', problem: 'standard' };
const byClient: k.Handler<RangeError> = (error, { format }: k.HandlerContext): k.Answer => {
  return { status: 400, message: `${error.name} for a ${CLIENTS[format]}` };
};
const onRoute: k.RouteOptions = {
  use: [(req, res) => describe(req, res)],
  handlers: (route) => route.otherwise({ status: 418 }),
};

const base: k.Controller = k.controller({ name: 'base' }).on(RangeError, byClient);
const shop = k
  .stereotype({ prefix: '/shop', tags: ['shop'] })({ name: 'shop', extends: base })
  .get('/thrown/:index', fail)
  .get('/known', fail, onRoute)
  .post('/orders', (req, res) => res.json(k.validate(z.object({ count: z.number() }), req.body)))
  .put('/range', () => BigInt(0.5))
  .patch('/bug', () => Promise.reject(new TypeError('secret')))
  .delete('/syntax', () => JSON.parse('{') as unknown);

const model: k.Model = { shop: 'Teapots' };
const page: k.Renderer = async (input: k.RenderInput): Promise<k.Rendered> => {
  const { type, body } = await k.defaultRenderers.page(input);
  return { type, body: `${body}${String(input.model.shop)} ${input.verdict.code}` };
};
const options: k.AdviceOptions = {
  name: 'shopping',
  order: 1,
  appliesTo: { tags: ['shop'], prefixes: ['/shop'], controllers: [shop] },
  model,
  attributes: (req) => ({ method: req.method }),
  binding: { trim: true, datePattern: 'MM/dd/yyyy' },
  renderers: { page },
};
const excluded: k.ErrorClass = k.RequestError;
const table: k.MappingTable = { rows: [[SyntaxError, { status: 422 }]], exclude: [excluded] };
const advices: k.Advice[] = [
  k.advice(options).on(Unmapped, { body: ({ code }: k.ErrorDetails) => ({ envelope: code }) }),
  k.mapping({ name: 'table', order: 2 }, table),
  k.resolver({ name: 'buggy', order: 3 }, (error) => {
    if (k.findCause(error, TypeError)) throw new Error('In the resolver');
    return undefined;
  }),
];

const overridden: k.TranslationName = 'malformedBody';
const translations: k.TranslationOverrides = { [overridden]: () => ({ message: 'Mine.' }) };
const failures: k.Failure[] = [];
const reporter: k.Reporter = (failure) => failures.push(failure);
const policy: k.IncludePolicy = 'on-param';
const settings: k.ErrorHandlingOptions = {
  advices,
  translations,
  includeMessage: policy,
  includeTrace: policy,
  timeoutMs: 30_000,
  reporters: [reporter],
  onReporterError: assert.ifError,
  explain: () => true,
};
const errors: k.ErrorHandling = k.errorHandling(settings);
const mounting: k.MountOptions = { guards: [express.json()], at: '/shop' };
const router = express.Router();
errors.mount(router, [shop], mounting);
const app = express().use(errors.begin).use('/shop', router).use(errors.end);
const serving: k.ServerOptions = { timeoutMs: 30_000 };
const server = k.createServer(app, serving).listen(0, '127.0.0.1');
await once(server, 'listening');
const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

async function call<T = k.ErrorDetails>(route: string, init: RequestInit = {}): Promise<T> {
  const [method = '', path = ''] = route.split(' ');
  return (await fetch(origin + path, { method, ...init })).json() as Promise<T>;
}
const sending = (body: string): RequestInit => {
  return { body, headers: { 'content-type': 'application/json' } };
};

for (const [index, [, status, code]] of THROWN.entries()) {
  const body = await call(`GET /shop/thrown/${index}`);
  assert.deepEqual([body.status, body.code], [status, code]);
  assert.doesNotMatch(JSON.stringify(body), /secret|private/);
}
assert.deepEqual(
  {
    ...(await call('GET /shop/thrown/1?a=b', { headers: { 'x-request-id': 'one' } })),
    timestamp: 0,
  },
  {
    timestamp: 0,
    status: 409,
    error: 'Conflict',
    code: 'CONFLICT',
    message: 'Closed.',
    details: 'uri=/shop/thrown/1',
    path: '/shop/thrown/1',
    requestId: 'one',
    errors: [field],
    method: 'GET',
  },
);
const closed = new OrderClosed();
assert.deepEqual([closed.status, closed.statusCode], ['CLOSED', 'C7']);
assert.deepEqual(await call('GET /shop/thrown/99'), { envelope: 'INTERNAL_ERROR' });
assert.deepEqual(await call('GET /shop/known', { headers: { 'x-request-id': 'two' } }), {
  id: 'two',
  path: '/shop/known',
  format: 'json',
  method: 'get',
  pattern: '/shop/known',
  binding: options.binding,
});
assert.equal((await call('PUT /shop/range')).message, 'RangeError for a program');
assert.equal((await call('DELETE /shop/syntax')).status, 422);
assert.equal((await call('GET /shop/orders')).code, 'METHOD_NOT_ALLOWED');
assert.equal((await call('GET /shop/%')).code, 'MALFORMED_REQUEST');
assert.equal((await call('POST /shop/orders', sending('{'))).message, 'Mine.');
assert.equal((await call('POST /shop/orders', sending('{}'))).errors?.[0]?.code, 'required');
assert.deepEqual(await call('POST /shop/orders', sending('{"count":2}')), { count: 2 });

const asProblem = { headers: { accept: 'application/problem+json' } };
const { type, title, detail, instance } = await call<k.ProblemDetails>('GET /nope', asProblem);
assert.deepEqual(
  [type, title, detail, instance],
  ['/errors/ROUTE_NOT_FOUND', 'Not Found', 'There is nothing at this address.', '/nope'],
);
const html = await fetch(`${origin}/shop/nope`, { headers: { accept: 'text/html' } });
assert.match(await html.text(), /<html.*Teapots ROUTE_NOT_FOUND$/s);
assert.match(k.builtInPageStyleHash, /^'sha256-.+'$/);

const revealed = await call('PATCH /shop/bug?message&trace');
assert.deepEqual(
  [revealed.message, revealed.trace?.split('\n')[0]],
  ['secret', 'TypeError: secret'],
);
const last = failures.at(-1);
assert.ok(last && k.isSystemFailure(last) && last.delivery === 'sent');
const [mishap]: readonly k.Mishap[] = last.mishaps;
const step: k.Step | undefined = last.steps?.find(({ outcome }) => outcome === 'threw');
assert.deepEqual([mishap?.error.message, step?.scope], ['In the resolver', 'advice buggy']);
const chain: k.Chain = k.causeChain(new Error('outer', { cause: last.chain[0] }));
assert.equal(k.memberOf(chain[1], 'name'), 'TypeError');
assert.match(k.framesOf(chain[0]).join(), /^at /);

const twice = ['a', 'b'].map((name) => k.advice({ name }).on(Unmapped, {}));
assert.throws(() => k.errorHandling({ advices: twice }), k.AmbiguousHandlers);

const checks: k.Contracts = k.contracts(true);
const sightings: k.Sighting[] = [];
const till = k.watch(
  {
    open(): void {
      checks.requires('it holds', () => true);
      checks.invariant('it holds', () => true);
      checks.ensures('it opens', () => false);
    },
  },
  (sighting) => sightings.push(sighting),
);
assert.throws(till.open.bind(till), k.ContractBreach);
assert.equal(sightings[0]?.method, 'open');

const partnerOptions: k.UpstreamOptions = { name: 'The shop', timeoutMs: 30_000 };
const partner: k.Upstream = k.upstream(partnerOptions);
assert.equal(k.memberOf(await partner.json(`${origin}/shop/known`), 'method'), 'get');
await assert.rejects(
  partner.text(`${origin}/nope`),
  (error) => error instanceof k.UpstreamError && error.response?.status === 404,
);

server.close().closeAllConnections();
console.log('The program still works.');
