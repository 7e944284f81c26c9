import { expect, test } from 'vitest';
import { catalogue } from '../../src/app.js';
import { startApp } from '../support/app.js';
import { failingApp } from '../support/edited-app.js';
import { BROWSER } from '../support/http.js';

const app = await startApp({ SUPPORT_EMAIL: 'help@example.com' }, await failingApp());

test('each link on the home page leads to a page, except the one that is meant not to', async () => {
  const links = new Set(
    Array.from(
      (await app.get('/')).text.matchAll(/<a [^>]*href="(\/[\w-]*)"/g),
      ([, href]) => href,
    ),
  );
  expect([...links]).toEqual(expect.arrayContaining(['/no-such-page', '/docs', '/errors']));
  const wanted = { '/no-such-page': [404], '/': [200], '/docs': [200], '/errors': [200] };
  // A feature's page may ask the visitor to sign in.
  for (const href of links)
    expect(wanted[href] ?? [200, 302, 303, 401], href).toContain(
      (await app.get(href, BROWSER)).status,
    );
});

test.each(['/', '/nope', '/%', '/fail/database'])('%s shows the support address', async (path) => {
  expect((await app.get(path, BROWSER)).text).toContain('mailto:help@example.com');
});

test.each(['/nope', '/errors/%', '/fail/bug', '/fail/rule', '/fail/database', '/fail/outage'])(
  'the page for %s gives the next step, status, time, path and request id',
  async (path) => {
    const { text, status, headers } = await app.get(path, BROWSER);
    for (const part of [
      'What to do next',
      `<dd>${status} `,
      `<dd>${path}<`,
      headers['x-request-id'],
    ])
      expect(text).toContain(part);
    expect(text).toMatch(/<time [^>]*>\d{4}-[^<]* UTC</);
  },
);

test.each(catalogue.entries)('$code is listed, and has a page', async ({ code, status }) => {
  expect((await app.get('/errors')).text).toContain(`href="/errors/${code}"`);
  expect((await app.get(`/errors/${code}`)).text).toMatch(
    new RegExp(`Status ${status}.*${code}.*What to do`, 's'),
  );
});

test.each(['/errors/NOPE', '/errors/constructor'])('%s is a 404', async (path) => {
  expect((await app.get(path)).status).toBe(404);
});
