import { createHmac } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { copyOfProject } from '../support/copy.js';
import { BROWSER } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { follow, setSharedTestsAside } from './follow.js';

async function signedIn(client) {
  const { headers } = await client.submit('/sign-in', { password: 'change-me' });
  return { cookie: headers['set-cookie'][0].split(';')[0] };
}

function bearer(cwd, sub) {
  const [, secret] = /TOKEN_SECRET=(.*)/.exec(fs.readFileSync(`${cwd}/.env`, 'utf8'));
  const signed = [{ alg: 'HS256' }, { sub, exp: 2 ** 32 }]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  const signature = createHmac('sha256', secret).update(signed).digest('base64url');
  return { authorization: `Bearer ${signed}.${signature}` };
}

const AFTER_RECIPE = {
  async 'Sign users in'(client) {
    expect((await client.get('/bookings')).body.message).toBe('Sign in first.');
    expect((await client.get('/bookings', await signedIn(client))).status).toBe(404);
  },
  async 'Use Prisma'(client) {
    const session = await signedIn(client);
    const { body } = await client.post('/bookings', { room: 'B', night: '2027-03-01' }, session);
    expect((await client.get(`/bookings/${body.id}`, session)).body).toEqual(body);
    expect((await client.get('/bookings/7', session)).body.errors).toMatchObject([
      { field: 'uuid', message: 'The id must be a UUID.' },
    ]);
  },
  async 'Use an inline script'(client) {
    const { text, headers } = await client.get('/bookings', {
      ...BROWSER,
      ...(await signedIn(client)),
    });
    const [, nonce] = /<script nonce="([\w-]{36})"/.exec(text);
    expect(headers['content-security-policy']).toContain(`'nonce-${nonce}'`);
    expect(headers['content-security-policy']).toMatch(
      /style-src[^;]* https:\/\/cdn\.example\.com/,
    );
  },
  async 'Build a JSON API'(client, _program, cwd) {
    const profile = { slug: 'b', bio: 'Hi', address: { city: 'York' } };
    const create = (user) =>
      client.post('/api/profiles', profile, { ...bearer(cwd, user), 'idempotency-key': 'one' });
    expect((await create('ann')).body).toEqual({ ...profile, owner: 'ann' });
    expect((await create('ann')).headers['idempotent-replayed']).toBe('true');
    expect((await create('bob')).body).toEqual({
      error: { code: 'CONFLICT', message: 'That slug is taken.', fields: [] },
    });
    const patch = (user) =>
      client.send('PATCH', '/api/profiles/b', { json: { bio: null }, headers: bearer(cwd, user) });
    expect((await patch('bob')).status).toBe(404);
    expect((await patch('ann')).body).toEqual({ ...profile, owner: 'ann', bio: null });
    const challengeFor = async (headers) =>
      (await client.get('/metrics', headers)).headers['www-authenticate'];
    expect(await challengeFor({})).toBe('Bearer realm="api"');
    for (const headers of [{ authorization: 'Bearer nonsense' }, bearer(cwd, 7)])
      expect(await challengeFor(headers)).toBe('Bearer realm="api", error="invalid_token"');
    const clear = { json: { slug: '' }, headers: bearer(cwd, 'ann') };
    expect((await client.send('PATCH', '/api/profiles/b', clear)).status).toBe(400);
    expect((await client.get('/metrics', bearer(cwd, 'prometheus'))).status).toBe(200);
  },
};

test('the recipes work as printed, as one app', async () => {
  const cwd = await copyOfProject();
  setSharedTestsAside(cwd);
  await follow('recipes.md', cwd, AFTER_RECIPE);

  const command = [process.execPath, 'dist/main.js'];
  const program = launch({}, { cwd, command });
  expect((await (await program.ready()).get('/')).text).toContain('· Roomy</title>');
  await eventually(() =>
    expect(program.output()).toMatch(/"count":2,"msg":"Counted the bookings"/),
  );
  expect(await program.stop()).toBe(0);

  expect(fs.readFileSync(`${cwd}/src/db/migrations/history.ts`, 'utf8')).toContain(
    'Faultline: awaiting',
  );

  const { services } = parse(fs.readFileSync(`${cwd}/docker-compose.yml`, 'utf8'));
  expect(services.app.environment.SESSION_SECRET).toBe('${SESSION_SECRET:-}');
  fs.writeFileSync(`${cwd}/.env`, `STAFF_PASSWORD=x\nTOKEN_SECRET=${'x'.repeat(32)}`);
  const refused = launch({}, { cwd, command });
  expect([await refused.exited, refused.lines()]).toEqual([
    1,
    ['Roomy cannot start. SESSION_SECRET must be set.'],
  ]);
}, 1_200_000);
