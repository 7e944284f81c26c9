import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { startBrowser, follow, shown } from '../../support/browser.js';

const app = await startApp();
const openTab = await startBrowser();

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
