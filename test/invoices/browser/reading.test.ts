import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import {
  ARABIC,
  click,
  expectPrintable,
  expectRightToLeft,
  startBrowser,
} from '../../support/browser.js';

const app = await startApp();
const openTab = await startBrowser();

test('right-to-left text keeps its direction on every page, and inside a message', async () => {
  const { id } = (await app.post('/api/invoices', { name: ARABIC, number: ARABIC, amount: 1 }))
    .body;
  const page = await openTab(app.url, { viewport: { width: 1600, height: 900 } });
  for (const path of ['/invoices', `/invoices/${id}/edit`, `/invoices/${id}`]) {
    await page.goto(path);
    await expectRightToLeft(page, 2);
  }
  await app.post(`/api/invoices/${id}/void`);
  await click(page, 'Pay');
  await page.getByText('is already void').waitFor();
  await expectRightToLeft(page, 1);
});

test("a due date is not moved to the reader's time zone", async () => {
  const page = await openTab(app.url, { timezoneId: 'Pacific/Pago_Pago' });
  await page.goto('/invoices/1');
  expect(await page.locator('time').allTextContents()).toEqual([
    '31 January 2027',
    ...Array(2).fill(expect.stringMatching(/\d$/)),
  ]);
});

test.each([
  ['invoice', '/invoices/1'],
  ['invoices', '/invoices'],
])('a printed page of %s has no menu and no buttons', async (name, path) => {
  const page = await openTab(app.url);
  await page.goto(path);
  await expectPrintable(page, name);
});
