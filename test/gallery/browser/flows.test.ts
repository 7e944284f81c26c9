import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { startBrowser, follow, shown } from '../../support/browser.js';
import { BROWSER, parseResponse } from '../../support/http.js';
import { run } from '../../support/shell.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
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

test.each([
  ['service/custom', 'Go to the home page', '/'],
  ['service/custom', 'BUSINESS_RULE_VIOLATED', '/errors/BUSINESS_RULE_VIOLATED'],
  ['responses/template', /home/, '/'],
])('in the frame of %s, the link %s opens in the window', async (scenario, name, path) => {
  const page = await openTab(app.url);
  for (const open of [(link) => link.click(), (link) => link.press('Enter')]) {
    await page.goto(`/demo/explain/${scenario}`);
    await open(page.frameLocator('iframe').getByRole('link', { name }));
    await page.waitForURL(app.url + path);
  }
});

test('no link in a frame leads to a part of the page around it', async () => {
  const page = await openTab(app.url);
  await page.goto('/demo/explain/service/custom');
  const links = page.frameLocator('iframe').locator('a');
  const paths = await links.evaluateAll((all) => all.map(({ pathname }) => pathname));
  expect(paths).toContain('/errors');
  expect(paths).not.toContain('/demo/explain/service/custom');
});

test.each(['404', '5xx', 'error'])('%s.ejs is one click from the home page', async (view) => {
  const page = await openTab(app.url);
  await page.goto('/');
  await follow(page, `${view}.ejs`);
  await page.locator(`body[data-view="${view}"]`).waitFor();
});

test("each scenario's command gets an answer that its page shows", async () => {
  const steady = (text) => text.replace(/\s|\d{4}-[\d-]+T[\d:.]+Z|(gallery-)?[\da-f-]{36}/g, '');
  const page = await openTab(app.url, { javaScriptEnabled: false });
  const links = new Set((await app.get('/demo', BROWSER)).text.match(/\/demo\/explain\/[^"]+/g));
  expect(links.size).toBeGreaterThan(90);
  for (const link of links) {
    await page.goto(link);
    const command = await page.locator('#curl').textContent();
    const { status, headers, text } = parseResponse(
      `${await run('.', ['sh', '-c', command])}\r\n\r\n`,
    );
    const { responses } = (await app.get(link)).body;
    const shownOne = responses.find(({ body }) => steady(body) === steady(text));
    expect(shownOne, command).toMatchObject({ status });
    expect(headers['content-type'] ?? '', command).toContain(shownOne.type);
    if (headers['content-language']) expect(command).toContain('Accept-Language');
  }
}, 300_000);
