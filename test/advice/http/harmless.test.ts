// Random small apps are served with and without the kernel. Only the differences that docs/kernel.md
// lists may appear.
import http from 'node:http';
import express from 'express';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createServer, errorHandler } from '../../../src/advice/index.js';
import { serve } from '../../support/http.js';
import { IS_EXPRESS_4 } from '../../support/kernel.js';

const ACTIONS = {
  send: (req, res) =>
    res.set('X-Sent-By', 'app').json({ url: req.originalUrl, params: req.params, at: req.baseUrl }),
  refuse: (_req, res) => res.set('X-Sent-By', 'app').sendStatus(404),
  next: (_req, _res, next) => next(),
  header: (_req, res, next) => res.set('X-Seen', 'yes') && next(),
  later: (_req, _res, next) => setImmediate(next),
  route: (_req, _res, next) => next('route'),
  router: (_req, _res, next) => next('router'),
  fail: (_req, _res, next) => next(Object.assign(new Error(), { status: 409 })),
  throw: () => JSON.parse('{'),
};

const action = fc.constantFrom(...Object.keys(ACTIONS), 'next', 'header');
const mountPath = fc.constantFrom('/', '/', '/a', '/:x');
const routePath = fc.constantFrom('/', '/a', '/a/b', '/:x', '/a/:y', IS_EXPRESS_4 ? '/*' : '/{*z}');
const verb = fc.constantFrom('get', 'post', 'delete', 'options', 'all', 'all');
const { parts } = fc.letrec((tie) => ({
  parts: fc.array(tie('part'), { minLength: 1, maxLength: 4 }),
  part: fc.oneof(
    { maxDepth: 2 },
    {
      weight: 5,
      arbitrary: fc.record({
        verb,
        path: routePath,
        actions: fc.array(action, { minLength: 1, maxLength: 2 }),
      }),
    },
    fc.record({ verb: fc.constant('use'), path: mountPath, actions: fc.tuple(action) }),
    fc.record({ onError: fc.constantFrom('send', 'next', 'fail') }),
    {
      weight: 2,
      arbitrary: fc.record({
        mount: fc.constantFrom('router', 'app'),
        path: mountPath,
        parts: tie('parts'),
      }),
    },
  ),
}));

function build(target, parts, ran, place = '') {
  for (const [index, part] of parts.entries()) {
    const step = (name, n) => (req, res, next) => {
      ran.push(`${place}/${index}.${n}`);
      ACTIONS[name](req, res, next);
    };
    if (part.mount) {
      const inner = part.mount === 'app' ? express() : express.Router();
      target.use(part.path, build(inner, part.parts, ran, `${place}/${index}`));
    } else if (part.onError)
      target.use((_error, req, res, next) => step(part.onError, 0)(req, res, next));
    else target[part.verb](part.path, part.actions.map(step));
  }
  return target;
}

const END = 'Host: x\r\nConnection: close\r\n\r\n';
const valid = fc
  .tuple(
    fc.constantFrom('GET', 'HEAD', 'POST', 'DELETE', 'OPTIONS', 'OPTIONS'),
    fc.constantFrom('/', '/a', '/a/', '/a/b?id=7', '/a/a/b', '/c', '/%'),
  )
  .map(([method, path]) => `${method} ${path} HTTP/1.1\r\n${END}`);
const BROKEN = [
  `DELETE /a?id=7 HTTP/1.1\r\nCookie: ${'c'.repeat(20_000)}\r\n${END}`,
  'DELETE /a HTTP/1.1\r\nConnection: close\r\n\r\n',
  `POST /a HTTP/1.1\r\nExpect: magic\r\n${END}`,
  `POST /a HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n${END}`,
  `GET /a b HTTP/1.1\r\n${END}`,
  '\x16\x03\x01 hello\r\n\r\n',
];

const line = (options) => errorHandler({ reporters: [], ...options });
const WAYS = {
  plain: (app) => http.createServer(app),
  createServerAlone: (app) => createServer(app),
  lineInSubApp: (app) =>
    createServer(app.use('/sub', express().use(line({ handleUnmatched: false })))),
  errorsOnly: (app) => http.createServer(app.use(line({ handleUnmatched: false }))),
  no405: (app) => http.createServer(app.use(line({ methodNotAllowed: false }))),
  line: (app) => http.createServer(app.use(line())),
  both: (app) => createServer(app.use(line())),
};

async function outcomes(way, parts, requests) {
  const ran = [];
  const client = await serve(WAYS[way](build(express().set('env', 'test'), parts, ran)));
  const results = [];
  for (const request of requests) {
    const { socket, closed } = await client.connect();
    socket.write(request);
    const raw = await closed;
    results.push({
      ran: ran.splice(0),
      status: Number(raw.split(' ')[1]),
      isFromKernel: /^X-Request-Id:/im.test(raw),
      keptHeader: raw.includes('X-Seen'),
      // Express's own error page has a stack, whose frames depend on the server.
      sent: raw
        .replace(/^Date:.*$/m, '')
        .replace(/(?<=text\/html.*\r\n)Content-Length: \d+|<pre>.*/g, ''),
    });
  }
  client.close();
  return results;
}

/** The statuses that the kernel may give where Express found no route. */
function statusesForUnmatched(way, request) {
  if (way === 'errorsOnly') return [];
  if (request.includes('%')) return [400];
  return way === 'no405' ? [404] : [404, 405];
}

test('the kernel changes neither which handlers run, nor what they send', async () => {
  const seen = new Set();
  const requestList = fc.array(valid, { minLength: 8, maxLength: 8 });
  const property = fc.asyncProperty(
    parts,
    requestList,
    fc.nat(BROKEN.length - 1),
    async (parts, good, broken) => {
      const requests = [...good, BROKEN[broken]];
      const plain = await outcomes('plain', parts, requests);
      expect(plain.at(-1).ran).toEqual([]);

      for (const way of Object.keys(WAYS).slice(1)) {
        for (const [index, ours] of (await outcomes(way, parts, requests)).entries()) {
          const [request, theirs] = [requests[index], plain[index]];
          const where = `${way}: ${request.slice(0, 30)}`;
          const isAppsOwn = theirs.sent.includes('X-Sent-By');
          seen.add(`${isAppsOwn ? 'app' : theirs.status} → ${ours.status}`);
          expect([ours.ran, ours.keptHeader], where).toEqual([theirs.ran, theirs.keptHeader]);

          if (ours.status === 204 && request.startsWith('OPTIONS') && /^(line|both)$/.test(way)) {
            expect(theirs.sent, where).not.toContain('X-Sent-By');
            expect(ours.sent, where).toMatch(/^Allow: ((DELETE|GET|HEAD|OPTIONS|POST)(, )?)+$/m);
          } else if (!ours.isFromKernel || isAppsOwn || /Alone|SubApp/.test(way)) {
            expect(ours.sent, where).toBe(theirs.sent);
          } else {
            const allowed =
              theirs.status === 404 ? statusesForUnmatched(way, request) : [theirs.status];
            expect(allowed, where).toContain(ours.status);
          }
        }
      }
    },
  );
  await fc.assert(property, { seed: 20_261_221, numRuns: 60 });
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'app → 200',
      '404 → 405',
      '200 → 204',
      '409 → 409',
      '431 → 431',
      '417 → 417',
    ]),
  );
});
