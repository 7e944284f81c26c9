import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { copyOfProject } from '../support/copy.js';
import { BROWSER } from '../support/http.js';
import { eventually, launch } from '../support/process.js';
import { follow } from './follow.js';

async function signedIn(client) {
  const { headers } = await client.submit('/sign-in', { password: 'change-me' });
  return { cookie: headers['set-cookie'][0].split(';')[0] };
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
};

test('the recipes work as printed, as one app', async () => {
  const cwd = await copyOfProject();
  await follow('recipes.md', cwd, AFTER_RECIPE);

  const command = [process.execPath, 'dist/main.js'];
  const program = launch({}, { cwd, command });
  expect((await (await program.ready()).get('/')).text).toContain('· Roomy</title>');
  await eventually(() =>
    expect(program.output()).toMatch(/"count":2,"msg":"Counted the bookings"/),
  );
  expect(await program.stop()).toBe(0);

  const { services } = parse(fs.readFileSync(`${cwd}/docker-compose.yml`, 'utf8'));
  expect(services.app.environment.SESSION_SECRET).toBe('${SESSION_SECRET:-}');
  fs.writeFileSync(`${cwd}/.env`, 'STAFF_PASSWORD=x');
  const refused = launch({}, { cwd, command });
  expect([await refused.exited, refused.lines()]).toEqual([
    1,
    ['Roomy cannot start. SESSION_SECRET must be set.'],
  ]);
}, 1_200_000);
