// A message names its invoice, and never puts another invoice's button in its place.
import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { expectAccessible, startBrowser } from '../../support/browser.js';
import { times } from '../../support/http.js';
import { anInvoice } from '../samples.js';

const app = await startApp();
const openTab = await startBrowser();

/** A long list on a phone. `hold` keeps a row's payment waiting, and gives its route. */
async function longList() {
  await times(10, () => app.post('/api/invoices', anInvoice()));
  const page = await openTab(app.url, { viewport: { width: 390, height: 664 } });
  await page.goto('/invoices?sortDir=desc');
  const rows = page.locator('tbody tr:not(.row-problem)');
  let onPayment;
  await page.route('**/pay', (route) => onPayment(route));
  async function hold(row) {
    const held = new Promise((resolve) => (onPayment = resolve));
    await row.getByRole('button').click();
    return held;
  }
  return { page, first: rows.first(), last: rows.last(), hold };
}

async function expectInView(locator) {
  const { y, height } = await locator.boundingBox();
  expect(y).toBeGreaterThan(-1);
  expect(y + height).toBeLessThan(locator.page().viewportSize().height + 1);
}

test('a doubt names its invoice, and comes into view with its own row and button', async () => {
  const { page, first, last, hold } = await longList();
  const payment = await hold(first);
  await last.scrollIntoViewIfNeeded();
  await payment.abort();
  const doubt = page.getByRole('alert');
  expect(await doubt.innerText()).toContain(await first.locator('code').innerText());
  for (const part of [doubt, first]) await expectInView(part);
  await expectAccessible(page);
  await page.screenshot({ path: 'screenshots/pay-doubt-in-list.png' });
});

test("a success does not take the visitor away from another invoice's doubt", async () => {
  const { page, first, last, hold } = await longList();
  const slow = await hold(first);
  await (await hold(last)).abort();
  await page.getByRole('alert').waitFor();
  await slow.continue();
  await first.getByText('PAID').waitFor();
  await expectInView(page.getByRole('alert'));
  expect(await last.locator('button:focus').count()).toBe(1);
});

test('a success does not scroll back to its own row', async () => {
  const { first, last, hold } = await longList();
  const slow = await hold(first);
  await last.scrollIntoViewIfNeeded();
  await slow.continue();
  await first.getByText('PAID').waitFor();
  await expectInView(last);
});

test.each([
  [667, 331],
  [667, 600],
  [320, 480],
  [390, 664],
])("at %i × %i, an error page's sentence is on the first screen", async (width, height) => {
  const page = await openTab(app.url, { viewport: { width, height } });
  await page.goto('/invoices/2/void');
  await page.evaluate(() => document.fonts.ready);
  await expectInView(page.getByText('is already paid'));
  await page.screenshot({ path: `screenshots/already-paid-${width}x${height}.png` });
});
