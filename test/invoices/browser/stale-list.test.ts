import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { click, follow, shown, startBrowser } from '../../support/browser.js';
import { anInvoice } from '../samples.js';

const app = await startApp();
const openTab = await startBrowser();
const openKeepingPages = await startBrowser([], { keepsLivePages: true });

async function listWith(name, open = openTab) {
  const { id } = (await app.post('/api/invoices', anInvoice({ name, amount: 100 }))).body;
  const page = await open(app.url);
  await page.goto('/invoices?sortDir=desc');
  return { page, path: `/api/invoices/${id}`, row: page.locator('tbody tr').first() };
}

test('a row that another tab has changed and paid shows what is stored', async () => {
  const { page, path, row } = await listWith('Old');
  await app.put(path, anInvoice({ name: 'New', amount: 1900.5, dueDate: '2028-02-29' }));
  await app.post(`${path}/pay`);
  await click(page, 'Pay Old');
  await row.getByText('PAID').waitFor();
  const updated = await row.innerText();
  await page.reload();
  expect(updated).toMatch(/New.*29 February 2028.*1,900\.50/s);
  expect(updated).toBe(await row.innerText());
});

test('a row whose invoice was deleted says so, and offers nothing', async () => {
  const { page, path, row } = await listWith('Gone');
  await app.delete(path);
  await click(page, 'Pay Gone');
  await row.getByText('DELETED').waitFor();
  expect(await shown(page, '[role=alert]')).toContain('has been deleted, so nothing was paid');
  expect(await row.locator('button, a[href]').count()).toBe(0);
});

test.each([
  ['loads pages again', openTab],
  ['keeps live pages', openKeepingPages],
])('after Back, the list shows what is stored, in a browser that %s', async (name, open) => {
  const { page, path } = await listWith(name, open);
  await follow(page, name);
  await page.getByRole('heading', { name }).waitFor();
  await app.post(`${path}/pay`);
  await page.evaluate(() => history.back());
  const status = () => document.querySelector('tbody .badge')?.textContent;
  await expect.poll(() => page.evaluate(status).catch(String), { timeout: 10_000 }).toBe('PAID');
});
