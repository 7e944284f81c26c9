import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';
import { startBrowser } from '../support/browser.js';
import { serve } from '../support/http.js';
import { anInvoice, aPost } from '../support/samples.js';

const app = await startApp();
const openTab = await startBrowser();

const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();
const shown = (page, selector) => page.locator(selector).first().innerText();

/** Presses a form's button, and gives the status of its POST. */
async function submit(page, name) {
  const posted = page.waitForResponse((response) => response.request().method() === 'POST');
  await page.getByRole('button', { name }).click();
  const status = (await posted).status();
  await page.waitForLoadState();
  return status;
}

async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label).fill(value);
}

test('with scripts off, a post is written, corrected, edited and deleted', async () => {
  const page = await openTab(app.url, { javaScriptEnabled: false });
  const content = '\n  Indented, with <b>tags</b>\n\nand a gap.';
  await page.goto('/');
  await follow(page, 'Blog');
  await follow(page, 'Write a post');
  await fill(page, { Title: 'Let the database say no', Content: content });
  expect(await submit(page, 'Save')).toBe(400);
  await follow(page, 'Description is required.');
  expect(await page.locator(':focus').getAttribute('name')).toBe('description');

  await fill(page, { Description: 'Mine' });
  expect(await submit(page, 'Save')).toBe(409);
  expect(await shown(page, '#title-fault')).toContain('already has this title');
  expect(await page.getByLabel('Content').inputValue()).toBe(content);

  await fill(page, { Title: 'A first try' });
  expect(await submit(page, 'Save')).toBe(303);
  expect([await shown(page, '.notice'), await page.locator('.prose').textContent()]).toEqual([
    'Saved.',
    content,
  ]);
  await page.reload();
  expect(await page.locator('.notice').count()).toBe(0);

  await follow(page, 'Edit');
  await fill(page, { Title: '' });
  expect(await submit(page, 'Save')).toBe(400);
  await fill(page, { Title: 'A second try' });
  await submit(page, 'Save');
  expect(await shown(page, 'h1')).toBe('A second try');

  await follow(page, 'Delete');
  await submit(page, 'Delete the post');
  expect([await shown(page, '.notice'), await page.locator('.posts article').count()]).toEqual([
    'Deleted.',
    5,
  ]);
});

test('editing keeps a line break that a one-line field got through the API', async () => {
  const { body: post } = await app.post('/api/posts', aPost({ description: 'one\ntwo' }));
  const page = await openTab(app.url);
  await page.goto(`/posts/${post.id}/edit`);
  expect(await submit(page, 'Save')).toBe(303);
  expect((await app.get(`/api/posts/${post.id}`)).body.description).toBe('one\ntwo');
  await app.delete(`/api/posts/${post.id}`);
});

test('the blog sorts and pages', async () => {
  const page = await openTab(app.url, { javaScriptEnabled: false });
  await page.goto('/posts?pageSize=2');
  await page.getByLabel('Sort by').selectOption('title');
  await page.getByRole('combobox', { name: 'Order', exact: true }).selectOption('desc');
  await page.getByRole('button', { name: 'Sort' }).click();
  expect(await shown(page, '.posts h2')).toMatch(/^Write/);
  await follow(page, 'Next');
  expect(await shown(page, '.posts h2')).toMatch(/^Three/);
  expect(await shown(page, '.paging p')).toContain('Page 2 of 3');
});

test('with scripts off, invoices are created, corrected, edited, voided, deleted and paid', async () => {
  const page = await openTab(app.url, { javaScriptEnabled: false });
  await page.goto('/invoices/new');
  await fill(page, { Name: 'Rent', Number: 'CRTQW224', Amount: '1,234', 'Due date': '03/04/2027' });
  expect(await submit(page, 'Save')).toBe(400);
  expect(await page.locator('.problem li').count()).toBe(2);
  await fill(page, { Amount: '1.234,50', 'Due date': '3 April 2027' });
  expect(await submit(page, 'Save')).toBe(409);
  await fill(page, { Number: 'R1' });
  await submit(page, 'Save');

  await follow(page, 'Edit');
  await fill(page, { Name: 'Rent, April' });
  await submit(page, 'Save');
  expect(await shown(page, 'article')).toMatch(/Rent, April.*1,234\.50.*3 April 2027/s);
  await submit(page, 'Void');
  expect(await shown(page, '.badge')).toBe('VOID');
  await follow(page, 'Delete');
  await submit(page, 'Delete the invoice');
  expect(await shown(page, 'table')).not.toContain('Rent');

  expect(await submit(page, 'Pay INV003')).toBe(303);
  expect(await shown(page, '.badge')).toBe('PAID');
});

test('paying from the list works in place, and a second tab is shown ErrorDetails', async () => {
  await app.post('/api/invoices', anInvoice({ name: 'Race', number: '<img src=x>' }));
  const [first, second] = [await openTab(app.url), await openTab(app.url)];
  for (const page of [first, second]) await page.goto('/invoices');
  const row = (page) => page.getByRole('row', { name: 'Race' });

  expect(await submit(first, 'Pay Race')).toBe(200);
  await row(first).getByText('PAID').waitFor();
  expect(await submit(second, 'Pay Race')).toBe(409);
  expect(await shown(second, '[role=alert] strong')).toContain(
    'Invoice <img src=x> is already paid.',
  );
  expect(JSON.parse(await shown(second, '[role=alert] pre')).code).toBe('INVOICE_NOT_OPEN');
  await row(second).getByText('PAID').waitFor();
  expect(second.url()).toBe(`${app.url}/invoices`);
});

test('paying with no connection says so, and can be tried again', async () => {
  await app.post('/api/invoices', anInvoice({ name: 'Tunnel' }));
  const page = await openTab(app.url);
  await page.goto('/invoices', { waitUntil: 'networkidle' });
  await page.context().setOffline(true);
  await page.getByRole('button', { name: 'Pay Tunnel' }).click();
  expect(await shown(page, '[role=alert]')).toContain('did not answer');
  await page.context().setOffline(false);
  expect(await submit(page, 'Pay Tunnel')).toBe(200);
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('a browser signs in with the token as its password, and can then pay', async () => {
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  const page = await openTab(guarded.url, {
    httpCredentials: { username: 'me', password: 'secret' },
  });
  await page.goto('/invoices');
  expect(await submit(page, 'Pay INV001')).toBe(200);
});

test("another site's form is refused", async () => {
  const form = `<link rel="icon" href="data:,"><form method="post" action="${app.url}/posts/1/delete"><button>Win</button></form>`;
  const other = await serve(
    http.createServer((_req, res) => res.setHeader('Content-Type', 'text/html').end(form)),
  );
  onTestFinished(other.close);
  const page = await openTab('http://127.0.0.1');
  await page.goto(other.url);
  expect(await submit(page, 'Win')).toBe(403);
  expect((await app.get('/api/posts/1')).status).toBe(200);
});

test('the API reference can try an operation out', async () => {
  const page = await openTab(app.url);
  await page.goto('/docs');
  await page.getByText('Create one invoice').click();
  expect(await submit(page, 'Execute')).toBe(201);
  expect(await shown(page, '.live-responses-table')).toContain('Hosting, March');
});

test('a scenario frames the real page, and its curl line can be copied', async () => {
  const page = await openTab(app.url, { permissions: ['clipboard-read', 'clipboard-write'] });
  await page.goto('/errors/DATABASE_ERROR');
  await follow(page, 'Database failure in the DAO (global advice)');
  expect(await page.frameLocator('iframe').locator('body').getAttribute('data-view')).toBe(
    'database',
  );
  await page.getByRole('button', { name: 'Copy' }).click();
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    `curl -i '${app.url}/demo/dao/database'`,
  );
});

test('the tour leads through six scenarios', async () => {
  const page = await openTab(app.url);
  await page.goto('/demo');
  await page.locator('.tour a').first().click();
  for (let stop = 1; stop <= 6; stop += 1) {
    await page.getByText(`Tour, ${stop} of 6.`).waitFor();
    expect(await shown(page, '.culprit')).toMatch(/throw|upstream/);
    await page.locator('.tour-stop a').click();
  }
});

test('a redirect shows its flash message once', async () => {
  const page = await openTab(app.url);
  await page.goto('/demo/answers/redirect');
  expect([page.url(), await shown(page, '[role=alert]')]).toEqual([
    `${app.url}/demo`,
    'Your cart had expired, so you were sent here.',
  ]);
  await page.reload();
  expect(await page.getByRole('alert').count()).toBe(0);
});
