import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { startBrowser, follow, shown, submit, fill } from '../../support/browser.js';
import { testDeletedMeanwhile } from '../../support/deleted-meanwhile.js';
import { anInvoice } from '../samples.js';

const app = await startApp();
const openTab = await startBrowser();

test('with scripts off, invoices are created, corrected, edited, voided, deleted and paid', async () => {
  const page = await openTab(app.url, { javaScriptEnabled: false });
  await page.goto('/invoices/new');
  await fill(page, { Name: 'Rent', Number: 'CRTQW224', Amount: '1,234', 'Due date': '03/04/2027' });
  expect(await submit(page, 'Save')).toBe(400);
  expect(await page.locator('.problem li').count()).toBe(2);
  await fill(page, { Amount: '10,0000', 'Due date': '25/12/26' });
  expect(await submit(page, 'Save')).toBe(400);
  expect(await shown(page, '.problem')).toMatch(/at most two decimals.*four digits for its year/s);
  await fill(page, { Amount: '1.234,50', 'Due date': '3 April 2027' });
  expect(await submit(page, 'Save')).toBe(409);
  await fill(page, { Number: 'R1' });
  await submit(page, 'Save');

  await follow(page, 'Edit');
  await fill(page, { Name: 'Rent, April' });
  await submit(page, 'Save');
  expect(await shown(page, 'article')).toMatch(/Rent, April.*1,234\.50.*3 April 2027/s);
  await follow(page, 'Void');
  expect(await shown(page, 'form')).toMatch(/Void this invoice\?.*R1.*1,234\.50/s);
  await submit(page, 'Void the invoice');
  expect(await shown(page, '.badge')).toBe('VOID');
  await follow(page, 'Delete');
  expect(await shown(page, 'form')).toMatch(/Delete this invoice\?.*R1.*1,234\.50/s);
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
  await page.goto('/invoices');
  // Only the payment is cut off, because Chromium may fetch the tab's icon at any time.
  await page.route('**/api/**/pay', (route) => route.abort('internetdisconnected'), { times: 1 });
  await page.getByRole('button', { name: 'Pay Tunnel' }).click();
  expect(await shown(page, '[role=alert]')).toContain('did not answer');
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

testDeletedMeanwhile(app, openTab, {
  section: '/invoices',
  noun: 'invoice',
  typed: () => ({ Name: crypto.randomUUID(), Number: anInvoice().number, Amount: '5' }),
});
