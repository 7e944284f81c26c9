import fs from 'node:fs';
import { expect, test } from 'vitest';
import { noticeAfter } from '../posts/post-form.js';
import { expectAccessible, fill, shown, startBrowser, submit } from '../support/browser.js';
import { copyOfProject } from '../support/copy.js';
import { hiddenFields } from '../support/forms.js';
import { BROWSER } from '../support/http.js';
import { launch } from '../support/process.js';
import { follow, shell } from './follow.js';

const openBareTab = await startBrowser([], { keepsLivePages: true });

/** Its visitor agrees to leave any page that asks. */
async function openTab(url) {
  return (await openBareTab(url)).on('dialog', (dialog) => dialog.accept());
}

const ORDER = { customer: 'Florist', address: 'Hull' };

const screenshot = (page, name) =>
  page.screenshot({ path: `screenshots/forms-${name}.png`, fullPage: true, caret: 'initial' });

/** What the visitor's controls hold, in the order of the page. */
const typedIn = (page, selector = '.field :is(input:not([type]), textarea)') =>
  page.locator(selector).evaluateAll((controls) => controls.map(({ value }) => value));

/** Loads a form. Gives a function that sends it, with the hidden fields that the page had. */
async function openForm(client, page, action) {
  const hidden = hiddenFields(await client.get(page, BROWSER), action);
  return (values = {}) => client.submit(action, { ...hidden, ...values });
}

async function newOrder(client, cells = []) {
  const form = [...Object.entries(ORDER), ...cells.map((cell) => ['items', cell])];
  return (await client.submit('/orders', form)).headers.location;
}

async function twoEditors(client, path) {
  const pages = [await openTab(client.url), await openTab(client.url)];
  for (const page of pages) await page.goto(path);
  return pages;
}

async function checkNewForm(client) {
  const page = await openTab(client.url);
  await page.goto('/orders/new');
  await fill(page, { Customer: 'Grocer' });
  expect(await submit(page, 'Save the order')).toBe(400);
  expect(await shown(page, '#address-fault')).toContain('Address');
  await fill(page, { Address: 'Bath' });
  expect(await submit(page, 'Save the order')).toBe(303);
  expect(await shown(page, 'main')).toMatch(/Saved\.\s+Grocer\s+Bath/);

  const send = await openForm(client, '/orders/new', '/orders');
  await Promise.all([send(ORDER), send(ORDER)]);
  expect((await client.get('/orders', BROWSER)).text.match(/Florist/g)).toHaveLength(1);
}

/** What the manual says under "What the visitor sees". */
async function checkFormThatCameBack(client) {
  const first = await openForm(client, '/orders/new', '/orders');
  const cameBack = await first({ customer: 'Draft' });
  expect(cameBack.headers['cache-control']).toBe('private, no-cache');
  const later = { ...hiddenFields(cameBack, '/orders'), ...ORDER };
  expect((await client.submit('/orders', later)).status).toBe(303);
  expect(await first({ ...ORDER, customer: 'Draft' })).toMatchObject({
    status: 409,
    text: expect.stringContaining('FORM_SUPERSEDED'),
  });

  const page = await openTab(client.url);
  const questions = [];
  page.on('dialog', (dialog) => questions.push(dialog.type()));
  await page.goto('/orders/new');
  expect(await submit(page, 'Save the order')).toBe(400);
  await page.waitForLoadState();
  await page.getByLabel('Customer').click();
  await page.keyboard.type('Unsaved');
  await page.getByRole('link', { name: 'Orders' }).click();
  await page.waitForSelector('text=New order');
  expect(questions).toEqual(['beforeunload']);
}

async function checkEditForm(client) {
  const [mine, theirs] = await twoEditors(client, '/orders/1/edit');
  await fill(theirs, { Customer: 'Their bakery', Address: 'Their street' });
  await fill(mine, { Customer: 'My bakery' });
  expect([await submit(theirs, 'Save'), await submit(mine, 'Save')]).toEqual([303, 409]);
  await mine.getByRole('radio', { name: 'Mine' }).check();
  expect(await submit(mine, 'Save')).toBe(303);
  expect(await shown(mine, 'main')).toMatch(/Saved\.\s+My bakery\s+Their street/);

  // Back, and a further change.
  const order = await newOrder(client);
  const send = await openForm(client, `${order}/edit`, order);
  expect((await send({ ...ORDER, address: 'Ely' })).status).toBe(303);
  expect((await send({ ...ORDER, address: 'Rye' })).text).toContain('This form was saved before');
  expect((await client.get(order, BROWSER)).text).toContain('Ely');

  // The repeat of a new order, before and after someone has changed it.
  const create = await openForm(client, '/orders/new', '/orders');
  const made = (await create(ORDER)).headers.location;
  expect(await noticeAfter(client, await create(ORDER))).toBe('Saved.');
  await client.submit(made, { ...ORDER, address: 'Moved' });
  expect(await noticeAfter(client, await create(ORDER))).toContain('sent before');

  await checkFormThatCameBack(client);
}

async function checkDelete(client) {
  const create = await openForm(client, '/orders/new', '/orders');
  const order = (await create(ORDER)).headers.location;
  const [editor, deleter] = await twoEditors(client, `${order}/edit`);
  await deleter.goto(order);
  await deleter.getByRole('link', { name: 'Delete' }).click();
  await deleter.waitForURL(`${order}/delete`);
  await client.submit(order, { ...ORDER, address: 'Moved' });
  expect(await submit(deleter, 'Delete the order')).toBe(409);
  expect(await shown(deleter, '.record')).toContain('Moved');
  expect(await submit(deleter, 'Delete it anyway')).toBe(303);
  expect(await shown(deleter, '.notice')).toBe('Deleted.');

  await fill(editor, { Customer: 'Too late' });
  expect(await submit(editor, 'Save the order')).toBe(404);
  expect(await submit(editor, 'Save as a new order')).toBe(303);
  expect(await shown(editor, 'h1')).toBe('Too late');

  const madeAgain = (await create(ORDER)).headers.location;
  expect((await client.get(madeAgain, BROWSER)).text).toContain('Florist');
}

async function checkFormInPage(client) {
  const order = await newOrder(client);
  const page = await openTab(client.url);
  await page.goto(order);
  await fill(page, { Note: 'x'.repeat(501) });
  const isGuarded = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))";
  expect(await page.evaluate(isGuarded)).toBe(true);
  expect(await submit(page, 'Save the note')).toBe(400);
  expect(await typedIn(page)).toEqual(['x'.repeat(501)]);
  await fill(page, { Note: 'Ring twice' });
  expect(await submit(page, 'Save the note')).toBe(303);
  expect(await shown(page, 'main')).toMatch(/Saved\.\s+Florist.*Ring twice/s);
  await screenshot(page, 'inside-a-page');

  const send = await openForm(client, order, `${order}/notes`);
  await Promise.all([send({ text: 'Fragile' }), send({ text: 'Fragile' })]);
  expect((await client.get(order, BROWSER)).text.match(/Fragile/g)).toHaveLength(1);

  await client.submit(`${order}/delete`, {});
  await fill(page, { Note: 'Too late' });
  expect(await submit(page, 'Save the note')).toBe(404);
  expect(await typedIn(page)).toEqual(['Too late']);
}

const courierIn = (page) => page.locator('#courierId option:checked').textContent();

async function checkSelect(client, program, cwd) {
  const order = await newOrder(client);
  const [mine, theirs] = await twoEditors(client, `${order}/edit`);
  await theirs.getByLabel('Courier').selectOption('Van');
  await mine.getByLabel('Courier').selectOption('Bicycle');
  expect([await submit(theirs, 'Save'), await submit(mine, 'Save')]).toEqual([303, 409]);
  expect([await courierIn(mine), await shown(mine, '.contested .verbatim')]).toEqual([
    'Bicycle',
    'Van',
  ]);
  await expectAccessible(mine);
  await screenshot(mine, 'select');
  await mine.getByRole('radio', { name: 'Theirs' }).check();
  expect(await submit(mine, 'Save')).toBe(303);
  await mine.goto(`${order}/edit`);
  expect(await courierIn(mine)).toBe('Van');

  // As if the courier had been deleted meanwhile.
  await mine.locator('#courierId option:checked').evaluate((option) => (option.value = '99'));
  expect(await submit(mine, 'Save')).toBe(400);
  await mine.getByRole('link', { name: 'no such courier' }).click();
  expect(await mine.locator('select[aria-invalid]:focus').inputValue()).toBe('99');
  expect(await shown(mine, '#courierId-fault')).toContain('no such courier');

  await program.stop();
  await checkSelectInOutage(cwd, `${order}/edit`);
}

async function checkSelectInOutage(cwd, path) {
  const flags = ['--import', 'tsx', '--import', './test/docs/outage.js'];
  const program = launch({}, { cwd, command: [process.execPath, ...flags, 'src/main.ts'] });
  const page = await openTab((await program.ready()).url);
  await page.goto(path);
  await fill(page, { Customer: 'In an outage' });
  fs.writeFileSync(`${cwd}/outage`, '');
  expect(await submit(page, 'Save')).toBe(503);
  fs.rmSync(`${cwd}/outage`);
  expect(await courierIn(page)).toBe('Current choice (2)');
  expect(await submit(page, 'Save')).toBe(303);
  await page.goto(path);
  expect([await courierIn(page), ...(await typedIn(page))]).toEqual([
    'Van',
    'In an outage',
    'Hull',
  ]);
  await program.stop();
}

const FRUIT = ['Apples', '2', 'Pears', '3'];
const BLANK = ['', '', '', ''];
const cellsIn = (page) => typedIn(page, '[name=items]');
const NO_APPLES = { 'Product 1': '', 'Quantity 1': '' };
const MORE_PEARS = { 'Quantity 2': '5' };

/** What they change and save, what I change, which rows I then choose, and the cells that are stored. */
const TWO_EDITS = [
  [{ 'Product 2': 'Plums' }, MORE_PEARS, 'Mine', ['Apples', '2', 'Pears', '5']],
  [{ 'Product 2': 'Plums' }, MORE_PEARS, 'Theirs', ['Apples', '2', 'Plums', '3']],
  [NO_APPLES, MORE_PEARS, 'Theirs', ['Pears', '3']],
  [{ ...NO_APPLES, 'Product 2': '', 'Quantity 2': '' }, MORE_PEARS, 'Theirs', []],
  [{ 'Product 3': 'Figs', 'Quantity 3': '1' }, NO_APPLES, 'Mine', ['Pears', '3']],
  [NO_APPLES, { Address: 'Ely' }, undefined, ['Pears', '3']],
  [{ Address: 'Ely' }, MORE_PEARS, undefined, ['Apples', '2', 'Pears', '5']],
];

async function checkRows(client) {
  const [mine, theirs] = await twoEditors(client, '/orders/new');
  await fill(mine, { Customer: 'Deli', Address: 'Ely', 'Product 2': 'Figs', 'Quantity 2': 'some' });
  expect(await submit(mine, 'Save')).toBe(400);
  await mine.getByRole('link', { name: 'Quantity must be' }).click();
  await mine.locator('[aria-label="Quantity 2"]:focus').fill('4');
  expect(await submit(mine, 'Save')).toBe(303);
  expect(await shown(mine, 'article')).toContain('4 × Figs');
  await mine.goto(`${mine.url()}/edit`);
  expect(await cellsIn(mine)).toEqual(['Figs', '4', ...BLANK]);

  for (const [theirEdit, myEdit, choice, stored] of TWO_EDITS) {
    const path = `${await newOrder(client, FRUIT)}/edit`;
    for (const page of [mine, theirs]) await page.goto(path);
    await fill(theirs, theirEdit);
    await fill(mine, myEdit);
    expect([await submit(theirs, 'Save'), await submit(mine, 'Save')]).toEqual([303, 409]);
    expect(await mine.getByRole('radio').count()).toBe(choice ? 2 : 0);
    if (stored.includes('Plums')) {
      expect(await shown(mine, '.contested .verbatim')).toBe('2 × Apples\n3 × Plums');
      await expectAccessible(mine);
      await screenshot(mine, 'rows');
    }
    if (choice) await mine.getByRole('radio', { name: choice }).check();
    expect(await submit(mine, 'Save')).toBe(303);
    await theirs.goto(path);
    expect(await cellsIn(theirs)).toEqual([...stored, ...BLANK]);
  }

  const order = await newOrder(client, FRUIT);
  const remove = await openForm(client, `${order}/delete`, `${order}/delete`);
  await client.submit(order, [...Object.entries(ORDER), ['items', 'Figs'], ['items', '1']]);
  expect(await remove()).toMatchObject({ status: 409, text: expect.stringContaining('1 × Figs') });
}

async function checkExtras(client) {
  const path = '/posts/2/extras/edit';
  const [mine, theirs] = [await openTab(client.url), await openTab(client.url)];
  for (const page of [mine, theirs]) await page.goto(path);
  await theirs.getByLabel('Pinned').check();
  await theirs.getByLabel('Tags').selectOption(['express', 'zod']);
  expect(await submit(theirs, 'Save')).toBe(303);

  const cover = { name: 'cover.png', mimeType: 'image/png', buffer: Buffer.from('A picture') };
  await mine.getByLabel('Tags').selectOption('prisma');
  await mine.getByLabel('Cover').setInputFiles(cover);
  expect(await submit(mine, 'Save')).toBe(409);
  await mine.getByRole('radio', { name: 'Theirs' }).check();
  await mine.getByLabel('choose it again').setInputFiles(cover);
  await mine.screenshot({
    path: 'screenshots/forms-extras.png',
    fullPage: true,
    caret: 'initial',
  });
  expect(await submit(mine, 'Save')).toBe(303);

  await mine.goto(path);
  expect(await mine.getByLabel('Pinned').isChecked()).toBe(true);
  expect(await mine.locator('option:checked').allTextContents()).toEqual(['express', 'zod']);

  // Two people each upload a file, and change nothing else.
  await theirs.goto(path);
  for (const page of [mine, theirs]) await page.getByLabel('Cover').setInputFiles(cover);
  expect([await submit(theirs, 'Save'), await submit(mine, 'Save')]).toEqual([303, 409]);
  const conflict = await shown(mine, 'form');
  expect(conflict).toContain('a file that you send may replace theirs');
  expect(conflict).not.toMatch(/do not clash|both/);

  // A refused file, and Back.
  await theirs.goto(path);
  await theirs.getByLabel('Tags').selectOption('prisma');
  await theirs.getByLabel('Cover').setInputFiles({ ...cover, buffer: Buffer.alloc(1_100_000) });
  expect(await submit(theirs, 'Save')).toBe(413);
  await theirs.evaluate('history.back()');
  const chosen = () => theirs.evaluate("document.querySelector('select')?.value").catch(String);
  await expect.poll(chosen, { timeout: 10_000 }).toBe('prisma');
}

test('the page on forms works as printed', async () => {
  const cwd = await copyOfProject();
  const checks = {
    1: checkNewForm,
    2: checkEditForm,
    3: checkDelete,
    4: checkFormInPage,
    5: checkSelect,
    6: checkRows,
    7: checkExtras,
  };
  await follow('forms.md', cwd, checks, { fromSource: true });
  await shell(cwd, 'npx tsc --project tsconfig.build.json --noEmit');
  await shell(cwd, 'npx eslint src/app.ts src/orders src/posts/post{-extras,.feature}.ts');
}, 900_000);
