// An owner's edit form whose list has no `merge` after it.
import fs from 'node:fs';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { expectAccessible, shown, startBrowser, submit } from '../support/browser.js';
import { appEditedWith } from '../support/edited-app.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';

const folder = temporaryFolder();
afterAll(() => removeFolder(folder));
fs.writeFileSync(
  `${folder}/note.ejs`,
  `<%- include('/partials/form-top', { heading: 'Note', address: '/notes/1', section: '/notes' }) %>
  <%- include('/partials/field', { name: 'title', label: 'Title', hint: 'Any text.' }) %>
  <% for (const tag of ['a', 'b', 'c']) { %>
  <label><input type="checkbox" name="tags" value="<%= tag %>"<%= [values.tags].flat().includes(tag) ? ' checked' : '' %>> Tag <%= tag %></label>
  <% } %>
  <%- include('/partials/form-bottom', { address: '/notes/1', noun: 'note' }) %>`,
);

const note = (globalThis.noteOfOwnControls = {});
beforeEach(() => Object.assign(note, { version: 1, title: 'Old', tags: ['a', 'b'] }));

const app = await startApp(
  {},
  await appEditedWith({
    'export const catalogue': `import * as zodHere from 'zod';
      import * as binders from './http/binding/bind.js';
      import * as forms from './http/forms.js';
      import * as submission from './http/writes/submission.js';
      import * as serviceErrors from './errors/service.errors.js';

      const note = globalThis.noteOfOwnControls;
      const view = ${JSON.stringify(`${folder}/note`)};
      const input = zodHere.z.object({ title: zodHere.z.string(), tags: zodHere.z.array(zodHere.z.string()) });
      const stored = async () => submission.editable(String(note.version), { title: note.title, tags: note.tags });
      const save = async (req, condition) => {
        if (!condition.oneOf.includes(String(note.version))) throw new serviceErrors.EditConflict('note');
        Object.assign(note, await binders.bindForm(req, input), { version: note.version + 1 });
        return { status: 303, location: '/' };
      };
      features.push({ create: ({ writes }) => ({ controllers: [kernel.controller({ name: 'notes', prefix: '/notes' })
        .get('/:id/edit', async (_req, res) => forms.showEditForm(res, view, '1', await stored()))
        .post('/:id', writes.form(save), forms.backToForm(view, stored))] }) });`,
  }),
);
const openTab = await startBrowser();

async function conflictAfter(theirs) {
  const page = await openTab(app.url);
  await page.goto('/notes/1/edit');
  Object.assign(note, { version: 2, ...theirs });
  await page.getByLabel('Title').fill('Mine');
  await page.getByLabel('Tag b').uncheck();
  expect(await submit(page, 'Save')).toBe(409);
  return page;
}

test.each([
  ['Theirs', ['a', 'b', 'c']],
  ['Mine', ['a']],
])('the end of the form asks about the list, and %s is kept', async (name, tags) => {
  const page = await conflictAfter({ tags: ['a', 'b', 'c'] });
  expect(await shown(page, 'fieldset')).toMatch(/“tags”.*Mine:\s+a\s+Theirs:\s+a, b, c/s);
  await expectAccessible(page);
  await page.screenshot({ path: 'screenshots/own-controls.png', fullPage: true, caret: 'initial' });
  await page.getByRole('radio', { name }).check();
  expect(await submit(page, 'Save with these choices')).toBe(303);
  expect(note).toEqual({ version: 3, title: 'Mine', tags });
});

test('each contested field is asked about once', async () => {
  const page = await conflictAfter({ title: 'Theirs', tags: ['c'] });
  const ids = await page.locator('legend').evaluateAll((all) => all.map(({ id }) => id));
  expect(ids).toEqual(['title-merge', 'tags-merge']);
});
