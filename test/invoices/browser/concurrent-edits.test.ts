import { expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../../support/app.js';
import { startBrowser } from '../../support/browser.js';
import { tcpProxy } from '../../support/proxy.js';
import { anInvoice } from '../samples.js';

const app = await startApp();
const openTab = await startBrowser();
const NO_SCRIPTS = { javaScriptEnabled: false };

const button = (page, name) => page.getByRole('button', { name }).first();
const read = async (path) => (await app.get(`/api${path}`)).body;
const newInvoice = async (name = 'Hostng') =>
  `/invoices/${(await app.post('/api/invoices', anInvoice({ name, amount: 100 }))).body.id}`;

async function tabOn(path, options = NO_SCRIPTS, origin = app.url) {
  const page = await openTab(origin, options);
  await page.goto(path);
  return page;
}

async function save(page, label, value) {
  await page.getByLabel(label).fill(value);
  await button(page, 'Save').click();
  await page.locator('.notice, .problem').waitFor();
}

/** The app, with every answer held back for 300 ms. */
async function slowOrigin() {
  const port = await tcpProxy(new URL(app.url).port, (client, server) =>
    client.pipe(server).on('data', (data) => setTimeout(() => client.write(data), 300)),
  );
  return `http://127.0.0.1:${port}`;
}

test('two people change different fields, and the main button keeps both changes', async () => {
  const path = await newInvoice();
  const [first, second] = [await tabOn(`${path}/edit`), await tabOn(`${path}/edit`)];
  await save(first, 'Amount', '900');
  await save(second, 'Name', 'Hosting');
  expect(await second.getByRole('radio').count()).toBe(0);
  expect(await read(path)).toMatchObject({ name: 'Hostng', amount: 900 });

  await second.locator('button.primary').click();
  await second.getByText('Saved.').waitFor();
  expect(await read(path)).toMatchObject({ name: 'Hosting', amount: 900 });
});

test.each([
  ['Mine', 'Second'],
  ['Theirs', 'First\n"line"'],
])('two people change one field, and the second must choose: %s', async (choice, name) => {
  const path = await newInvoice();
  const page = await tabOn(`${path}/edit`);
  await app.put(`/api${path}`, { ...(await read(path)), name: 'First\n"line"', amount: 900 });
  await page.getByLabel('Due date').fill('2027-05-01');
  await save(page, 'Name', 'Second');
  await page.locator('button.primary').click();
  expect(await page.locator('input:invalid').count()).toBe(2);

  await page.getByRole('radio', { name: choice }).check();
  await page.locator('button.primary').click();
  await page.getByText('Saved.').waitFor();
  expect(await read(path)).toMatchObject({ name, amount: 900, dueDate: '2027-05-01' });
});

async function conflictOverName(options) {
  const path = await newInvoice();
  const page = await tabOn(`${path}/edit`, options);
  await app.put(`/api${path}`, { ...(await read(path)), name: 'First' });
  await save(page, 'Name', 'Second');
  await page.waitForLoadState();
  await page.getByRole('radio', { name: 'Theirs' }).check();
  return { page, path };
}

test('text that is typed after choosing "Theirs" is stored', async () => {
  const { page, path } = await conflictOverName({});
  await page.locator('#name').fill('First and second');
  await page.locator('button.primary').click();
  await page.getByText('Saved.').waitFor();
  expect((await read(path)).name).toBe('First and second');
});

test('with scripts off, the box is closed while "Theirs" is chosen', async () => {
  const { page } = await conflictOverName(NO_SCRIPTS);
  expect(await page.locator('#name').isVisible()).toBe(false);
  await page.getByRole('radio', { name: 'Mine' }).check();
  expect(await page.locator('#name').isVisible()).toBe(true);
});

test.each([
  ['Save', '/new', 'Saved.'],
  ['Save', '/edit', 'Saved.'],
  ['Pay', '', 'The invoice is now paid.'],
  ['Void', '/void', 'The invoice is now void.'],
  ['Delete', '/delete', 'Deleted.'],
])('a double click on %s (%s) is sent twice, and made once', async (name, suffix, notice) => {
  const path = suffix === '/new' ? '/invoices' : await newInvoice();
  const page = await tabOn(path + suffix, NO_SCRIPTS, await slowOrigin());
  if (suffix === '/new')
    for (const label of ['Name', 'Number', 'Amount']) await page.getByLabel(label).fill('12');
  const { x, y } = await button(page, name)
    .scrollIntoViewIfNeeded()
    .then(() => button(page, name).boundingBox());
  const start = app.logs.length;
  await page.mouse.click(x + 9, y + 9);
  await new Promise((resolve) => setTimeout(resolve, 120));
  await page.mouse.click(x + 9, y + 9);
  expect(await page.locator('.notice').innerText()).toBe(notice);
  const posts = app.logs.slice(start).filter(({ method }) => method === 'POST');
  expect(posts.map(({ level }) => level)).toEqual([30, 30]);
});

test('going Back and changing another field keeps both changes', async () => {
  const path = await newInvoice();
  const page = await tabOn(`${path}/edit`);
  await save(page, 'Amount', '900');
  await page.goBack();
  await save(page, 'Name', 'Hosting');
  expect(await read(path)).toMatchObject({ name: 'Hosting', amount: 900 });
});

test.each([true, false])(
  'the list pays no amount that it did not show (scripts: %s)',
  async (on) => {
    const name = `Raised ${on}`;
    const path = await newInvoice(name);
    const page = await tabOn('/invoices?sortDir=desc', { javaScriptEnabled: on });
    await app.put(`/api${path}`, anInvoice({ name, amount: 9000 }));
    await button(page, `Pay ${name}`).click();
    await button(page, 'Pay 9,000.00').waitFor();
    expect((await read(path)).status).toBe('OPEN');
    await button(page, 'Pay 9,000.00').click();
    await page.getByText('The invoice is now paid.').waitFor();
  },
);

test('a payment in doubt can be tried again from its page', async () => {
  const path = await newInvoice();
  const page = await tabOn(path);
  await withBrokenWrites(app.db, 'Invoice', async () => {
    await button(page, 'Pay').click();
    await page.getByText('We cannot tell').waitFor();
  });
  await button(page, 'Try again').click();
  await page.getByText('The invoice is now paid.').waitFor();
  expect((await read(path)).status).toBe('PAID');
});

test.each([false, true])(
  "coming Back to an edit page never puts old text over another tab's save (reopened: %s)",
  async (isReopened) => {
    const path = await newInvoice();
    const first = await tabOn(`${path}/edit`);
    await first.getByLabel('Amount').fill('150');
    await first.getByRole('link', { name: 'Blog' }).click();
    // In the same context, so that both have one cache.
    const [second] = await Promise.all([
      first.context().waitForEvent('page'),
      first.getByRole('link', { name: 'Invoices' }).click({ button: 'middle' }),
    ]);
    await second.goto(`${app.url}${path}/edit`);
    await save(second, 'Amount', '900');
    if (isReopened) await second.goto(`${app.url}${path}/edit`);

    await first.goBack();
    expect(await first.getByLabel('Amount').inputValue()).toBe('900.00');
    await save(first, 'Name', 'Hosting');
    expect(await read(path)).toMatchObject({ name: 'Hosting', amount: 900 });
  },
);
