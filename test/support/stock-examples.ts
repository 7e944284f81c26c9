// Causes each error that the OpenAPI document lists for a resource, and compares the answer with its example.
import { expect, onTestFinished, test, vi } from 'vitest';
import { IdempotencyKeys } from '../../src/db/idempotency-keys.js';
import {
  DataAccessError,
  DatabaseUnavailable,
  StillReferenced,
} from '../../src/errors/dao.errors.js';
import { JSON_TYPE } from './http.js';
import { examplesIn, expectExampleToBeSent } from './openapi.js';

/**
 * `own` causes the resource's own codes. Each is given `call`, which sends the operation for the row 1.
 * `reset` makes that row ready for any operation. A code that you add is skipped until `own` has it.
 */
export async function testStockExamples(app, { list, actions = [], sample, reset, own }) {
  const document = (await app.get('/openapi.json')).body;
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  const impatient = await app.variant({ REQUEST_TIMEOUT_MS: '600' });

  async function during(spy, call) {
    onTestFinished(() => spy.mockRestore());
    return call().finally(() => spy.mockRestore());
  }
  const failing = (error) => (call) =>
    during(vi.spyOn(app.db, 'query').mockRejectedValue(error), call);

  const CAUSES = {
    ...own,
    VALIDATION_FAILED: (call, { requestBody }) =>
      call(requestBody ? { json: withoutFirst(sample()) } : { id: 'abc', query: '?pageNo=abc' }),
    MALFORMED_BODY: (call) => call({ json: undefined, body: '{', headers: JSON_TYPE }),
    UNSUPPORTED_MEDIA_TYPE: (call) => call({ headers: { 'content-type': 'text/plain' } }),
    PAYLOAD_TOO_LARGE: (call) => call({ json: 'a'.repeat(2 ** 20) }),
    UNAUTHORIZED: (call) => call({ client: guarded }),
    FORBIDDEN: (call) => call({ headers: { origin: 'null' } }),
    EXPECTATION_FAILED: (call) => call({ headers: { expect: 'more' } }),
    HEADERS_TOO_LARGE: (call) => call({ headers: { cookie: 'c'.repeat(20_000) } }),
    MALFORMED_REQUEST: (call) => call({ raw: 'Content-Length: 1\r\nContent-Length: 2\r\n\r\n' }),
    REQUEST_TIMEOUT: (call) => call({ client: impatient, raw: '' }),
    PRECONDITION_FAILED: (call) => call({ headers: { 'if-match': '"1-1"' } }),
    async RATE_LIMITED(call) {
      const client = await app.variant({ RATE_LIMIT_PER_MINUTE: '1' });
      await client.get('/nope');
      return call({ client });
    },
    async IDEMPOTENCY_KEY_REUSED(call) {
      const headers = { 'idempotency-key': crypto.randomUUID() };
      await app.post(list, sample(), headers);
      return call({ headers });
    },
    IDEMPOTENCY_KEY_IN_USE(call) {
      // The request would wait three seconds for the key.
      const late = () => (vi.setSystemTime(Date.now() + 5000), Promise.resolve('busy'));
      const spy = vi.spyOn(IdempotencyKeys.prototype, 'claim').mockImplementation(late);
      return during(spy, () => call({ headers: { 'idempotency-key': 'busy' } })).finally(
        vi.useRealTimers,
      );
    },
    HANDLER_TIMEOUT: (call) =>
      during(vi.spyOn(app.db, 'query').mockReturnValue(new Promise(() => undefined)), () =>
        call({ client: impatient }),
      ),
    STILL_REFERENCED: failing(new StillReferenced('a_key', {})),
    DATABASE_ERROR: failing(new DataAccessError('A query failed.')),
    DATABASE_UNAVAILABLE: failing(new DatabaseUnavailable()),
    INTERNAL_ERROR: failing(new TypeError('A bug.')),
  };

  const operations = Object.entries(document.paths)
    .flatMap(([path, methods]) => Object.entries(methods).map((entry) => [path, ...entry]))
    .filter(([path]) =>
      [list, `${list}/{id}`, ...actions.map((action) => `${list}/{id}/${action}`)].includes(path),
    );

  test.each(operations)(
    'each example of %s (%s) is what the app sends',
    async (path, method, operation) => {
      const codes = Object.entries(operation.responses)
        .filter(([status]) => status >= '400')
        .flatMap(([, { content }]) =>
          Object.keys(examplesIn(document, content['application/json'])),
        );
      // These wait, and are the same for every operation.
      const isSkipped = (code) => /TIMEOUT$/.test(code) && `${method} ${path}` !== `post ${list}`;
      for (const code of codes.filter((code) => code in CAUSES && !isSkipped(code))) {
        await expectExampleToBeSent(document, `${method} ${path}`, code, async (accept) => {
          await reset();
          function call({ client = app, id = 1, query = '', raw, headers, ...rest } = {}) {
            const [verb, address] = [method.toUpperCase(), path.replace('{id}', id) + query];
            if (raw !== undefined)
              return client.raw(`${verb} ${address} HTTP/1.1\r\nHost: x\r\n${raw}`);
            const json = operation.requestBody && sample();
            return client.send(verb, address, {
              json,
              ...rest,
              headers: { ...accept, ...headers },
            });
          }
          return CAUSES[code](call, operation);
        });
      }
      expect(codes.length).toBeGreaterThan(8);
    },
  );
}

function withoutFirst(body) {
  return Object.fromEntries(Object.entries(body).slice(1));
}
