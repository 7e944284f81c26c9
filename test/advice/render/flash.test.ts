import { expect, test } from 'vitest';
import { advice, StatusError, takeFlash } from '../../../src/advice/index.js';
import { BROWSER } from '../../support/http.js';
import { adoptingApp, throwing } from '../../support/kernel.js';

test.each([
  ['😀', 350],
  ['漢', 466],
  ['a', 1400],
])('a long flash of %s fits in 2 kB, and is cut between characters', async (character, kept) => {
  const app = await adoptingApp(
    (plain) =>
      plain
        .get('/', throwing(new StatusError(409, character.repeat(3000))))
        .get('/next', (req, res) => res.json(takeFlash(req, res))),
    { advices: [advice({ name: 'back' }).otherwise({ redirect: '/next' })] },
  );
  const [cookie] = (await app.get('/', BROWSER)).headers['set-cookie'];
  expect(Buffer.byteLength(`Set-Cookie: ${cookie}; Secure`)).toBeLessThan(2000);
  expect((await app.get('/next', { cookie: cookie.split(';')[0] })).body).toBe(
    character.repeat(kept),
  );
});
