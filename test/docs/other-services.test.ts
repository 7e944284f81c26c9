// The two recipes that depend on another service, as printed, against one that fails in each way.
import { generateKeyPairSync, sign } from 'node:crypto';
import fs from 'node:fs';
import http from 'node:http';
import { afterAll, describe, expect, test } from 'vitest';
import express from 'express';
import { freePort } from '../../scripts/postgres-server.js';
import { errorHandling } from '../../src/advice/index.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { serve } from '../support/http.js';
import { ROOT } from '../support/process.js';
import { run } from '../support/shell.js';

const folder = temporaryFolder();
afterAll(() => removeFolder(folder));
await run(folder, ['npm', 'install', '--prefix', '.', '--no-audit', 'jose']);
fs.symlinkSync(`${ROOT}/node_modules/zod`, `${folder}/node_modules/zod`);

function printed(file, edit = (code) => code) {
  const [, after] = fs.readFileSync(`${ROOT}/docs/recipes.md`, 'utf8').split(`Create \`${file}\`:`);
  const [, code] = /```ts\n(.*?)```/s.exec(after);
  const copy = `${folder}/${file.replaceAll('/', '-')}`;
  fs.writeFileSync(copy, edit(code).replaceAll("from '../", `from '${ROOT}/src/`));
  return import(copy);
}

const { exchangeRate } = await printed('src/bookings/exchange-rate.ts');
// As the note under the recipe says, except that the address comes in place of the secret.
const { requireToken } = await printed('src/profiles/token.ts', (code) =>
  code
    .replace('errors, jwtVerify', 'createRemoteJWKSet, $&')
    .replace("['HS256']", "['RS256']")
    .replace(
      'Buffer.from(secret)',
      'createRemoteJWKSet(new URL(secret), { timeoutDuration: 2000 })',
    ),
);

const [issuer, forger] = [1, 2].map(() => generateKeyPairSync('rsa', { modulusLength: 2048 }));
const keys = [{ ...issuer.publicKey.export({ format: 'jwk' }), kid: 'one' }];

const ANSWERS = {
  well: (res) => res.end(JSON.stringify({ keys, rate: 1.25 })),
  503: (res) => res.writeHead(503).end(),
  401: (res) => res.writeHead(401).end(),
  'with a page': (res) => res.end('<p>Back soon'),
  'with other JSON': (res) => res.end('{}'),
  'by hanging up': (res) => res.destroy(),
  never: () => undefined,
};
const other = await serve(
  http.createServer((req, res) => ANSWERS[decodeURIComponent(req.url.split('/')[1])](res)),
);
const nowhere = `http://127.0.0.1:${await freePort()}`;
const urlOf = ({ query: { how } }) => (how in ANSWERS ? `${other.url}/${how}` : nowhere);

const errors = errorHandling({ reporters: [] });
const app = express()
  .use(errors.begin)
  .get('/rate', async (req, res) => res.json(await exchangeRate(urlOf(req), 'EUR')))
  .get('/me', (req, res) => requireToken(urlOf(req))(req, res, () => res.json(res.locals.user)))
  .use(errors.end);
const ours = await serve(http.createServer(app));
afterAll(() => [ours, other].forEach(({ close }) => close()));

const FAILURES = [...Object.keys(ANSWERS).filter((how) => how !== 'well'), 'not at all'];

describe('the bank', () => {
  test('gives a rate', async () => {
    expect((await ours.get('/rate?how=well')).body).toBe(1.25);
  });

  test.each(FAILURES)('is to blame if it answers %s', async (how) => {
    const { status } = await ours.get(`/rate?how=${encodeURIComponent(how)}`);
    expect(status).toBe(how === 'never' ? 504 : 502);
  });
});

describe("a token that is checked with the issuer's keys", () => {
  function token({ header, claims, by = issuer } = {}) {
    const signed = [
      { alg: 'RS256', kid: 'one', ...header },
      { sub: 'ann', exp: 2 ** 32, ...claims },
    ]
      .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
      .join('.');
    return `${signed}.${sign('sha256', Buffer.from(signed), by.privateKey).toString('base64url')}`;
  }
  const send = (how, text) =>
    ours.get(`/me?how=${encodeURIComponent(how)}`, { authorization: `Bearer ${text}` });

  test('lets its user in', async () => {
    expect((await send('well', token())).body).toBe('ann');
  });

  test.each(FAILURES)('is not blamed if the key server answers %s', async (how) => {
    const { status, headers } = await send(how, token());
    expect([status, headers['www-authenticate']]).toEqual([502, undefined]);
  });

  test.each([
    ['is nonsense', 'a.b.c'],
    ['has expired', token({ claims: { exp: 1 } })],
    ['names no user', token({ claims: { sub: '' } })],
    ['is signed with another key', token({ by: forger })],
    ['names an unknown key', token({ header: { kid: 'two' } })],
    ['names another algorithm', token({ header: { alg: 'none' } })],
    ['needs an unknown extension', token({ header: { crit: ['x'], x: 1 } })],
  ])('is refused if it %s', async (_why, text) => {
    const { status, headers } = await send('well', text);
    expect([status, headers['www-authenticate']]).toEqual([
      401,
      'Bearer realm="api", error="invalid_token"',
    ]);
  });
});
