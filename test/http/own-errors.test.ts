import { expect, test } from 'vitest';
import { createCatalogue } from '../../src/errors/catalogue.js';
import { NotFound } from '../../src/errors/service.errors.js';
import { startApp } from '../support/app.js';
import { AFTER_ROUTES, appEditedWith } from '../support/edited-app.js';
import { expectWellFormedError } from '../support/error-response.js';
import { BROWSER } from '../support/http.js';

const app = await startApp(
  {},
  await appEditedWith({
    'const listed': `import * as bases from './errors/service.errors.js';`,
    [AFTER_ROUTES]: `
      class Missing extends bases.NotFound {}
      class Locked extends bases.Conflict {}
      class Taken extends bases.ValueTaken {}
      const misspelt = { handlers: (route) => route.otherwise({ view: 'lockd' }) };
      errors.mount(app, [kernel.controller({ name: 'own', prefix: '/own' })
        .get('/missing', () => { throw new Missing('Tag', 7); })
        .get('/locked', () => { throw new Locked('It is locked.'); })
        .get('/taken', () => { throw new Taken('tag', 'name'); })
        .get('/misspelt', () => { throw new Locked('It is locked.'); }, misspelt)]);`,
  }),
);

test.each([
  ['missing', 'NOT_FOUND', '404', "Tag not found with id : '7'"],
  ['locked', 'CONFLICT', 'business', 'It is locked.'],
  [
    'taken',
    'VALUE_TAKEN',
    'business',
    'Another tag already has this name. Choose a different one.',
  ],
])(
  'a bare subclass for /%s is %s, with a page in the catalogue',
  async (path, code, view, message) => {
    const response = await app.get(`/own/${path}`);
    expectWellFormedError(response, code);
    expect(response.body.message).toBe(message);
    expect((await app.get(`/own/${path}`, BROWSER)).view).toBe(view);
    expect((await app.get('/errors')).text).toContain(`href="/errors/${code}"`);
    expect((await app.get(`/errors/${code}`)).text).toContain(`Status ${response.status}`);
  },
);

test("a class of one's own may declare a base class's code", () => {
  class Gone extends NotFound {
    static declares = { status: 404, code: 'NOT_FOUND', meaning: 'Mine.', remedy: 'Mine.' };
  }
  expect(createCatalogue([{ Gone }]).findEntry('NOT_FOUND').meaning).toBe('Mine.');
});

test("a view that has no file falls back, and is named in the request's line", async () => {
  const page = await app.get('/own/misspelt', BROWSER);
  expect([page.status, page.view]).toEqual([409, 'error']);
  expect(await app.lineOf(page)).toMatchObject({ level: 40, missingView: 'lockd' });
});
