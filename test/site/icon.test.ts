import fs from 'node:fs';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { AFTER_ROUTES, appEditedWith, BEFORE_ROUTES } from '../support/edited-app.js';
import { expectWellFormedError } from '../support/error-response.js';
import { BROWSER } from '../support/http.js';
import { scratchFolder } from '../support/process.js';

const app = await startApp();
const IMAGE = { accept: 'image/avif,image/webp,image/png,image/svg+xml,image/*;q=0.8,*/*;q=0.5' };

// An owner's app may have an icon of its own.
const hasNoIcon = (await app.get('/favicon.ico')).status === 404;

test.runIf(hasNoIcon)("a browser's own request for an icon logs no warning", async () => {
  const response = await app.get('/favicon.ico', IMAGE);
  expect(response).toMatchObject({ status: 204, headers: { vary: 'Accept' } });
  expect(await app.lineOf(response)).toMatchObject({ level: 30 });
});

test.runIf(hasNoIcon).each([
  ['GET', '/favicon.ico', {}],
  ['GET', '/favicon.ico', { accept: '*/*' }],
  ['GET', '/favicon.ico', { accept: 'application/json' }],
  ['GET', '/favicon.ico', BROWSER],
  ['POST', '/favicon.ico', IMAGE],
  ['GET', '/no-such-image.ico', IMAGE],
])('%s %s with %o is a 404', async (method, path, headers) => {
  expectWellFormedError(await app.send(method, path, { headers }), 'ROUTE_NOT_FOUND');
});

test.runIf(hasNoIcon).each([BEFORE_ROUTES, AFTER_ROUTES])(
  "an owner's route or static folder wins, before %s",
  async (place) => {
    const folder = scratchFolder();
    fs.writeFileSync(`${folder}/favicon.ico`, 'Mine');
    for (const code of [
      "app.get('/favicon.ico', (_req, res) => res.send('Mine'));",
      `app.use(express.static(${JSON.stringify(folder)}));`,
    ]) {
      const owned = await app.variant({}, await appEditedWith({ [place]: code }));
      expect(await owned.get('/favicon.ico', IMAGE)).toMatchObject({ status: 200, text: 'Mine' });
    }
  },
);
