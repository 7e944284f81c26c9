import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { startBrowser, expectNoSidewaysScroll } from '../../support/browser.js';
import { describeAppearance } from '../../support/appearance.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const openTab = await startBrowser();

describeAppearance(app, openTab, {
  gallery: '/demo',
  scenario: '/demo/explain/handlers/throws',
  'scenario-tour': '/demo/explain/handlers/cause',
  'scenario-languages': '/demo/explain/formats/languages',
});

test('every scenario in the gallery can be walked to, and fits 360 px', async () => {
  const page = await openTab(app.url, { viewport: { width: 360, height: 760 } });
  await page.goto('/demo');
  await page.locator('.stratum a').first().click();
  const scenarios = (await app.get('/demo')).body;
  for (const scenario of scenarios) {
    await page.getByRole('heading', { name: scenario.title, exact: true }).waitFor();
    await page.waitForLoadState();
    await expectNoSidewaysScroll(page);
    expect(await page.locator('[data-outcome=answered]').count()).toBe(1);
    expect(await page.locator('#log-line').textContent()).toContain(scenario.code);
    if (scenario !== scenarios.at(-1)) await page.locator('a[rel=next]').click();
  }
}, 240_000);
