import axe from 'axe-core';
import { expect, test, vi } from 'vitest';
import { startApp } from '../support/app.js';
import { click, shown, startBrowser, submit } from '../support/browser.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
const openTab = await startBrowser();
const openWholeTab = await startBrowser([], { isWhole: true });

async function readPost(page, id) {
  await page.getByText('Read one post').click();
  await page.getByPlaceholder('id', { exact: true }).fill(id);
  await click(page, 'Execute');
  await page.locator('.live-responses-table .download-contents').waitFor();
}

async function faintTexts(page, selector) {
  // Swagger UI fades its colours in.
  await page.evaluate(() => Promise.allSettled(document.getAnimations().map((it) => it.finished)));
  await page.evaluate(axe.source);
  const { violations, passes } = await page.evaluate(
    (within) => globalThis.axe.run(within, { runOnly: ['color-contrast'] }),
    selector,
  );
  expect(passes).toHaveLength(1);
  return violations.flatMap(({ nodes }) => nodes.map(({ html, any }) => html + any[0].message));
}

test.each(['light', 'dark'])('in %s, the reference has enough contrast', async (colorScheme) => {
  const page = await openTab(app.url, { colorScheme });
  await page.goto('/docs');
  await readPost(page, '1');
  await page.getByText('Create one post').click();
  await page.locator('textarea').waitFor();
  await page.getByRole('tab', { name: 'Schema' }).nth(1).click();
  await page.locator('.opblock-body .json-schema-2020-12__constraint').first().waitFor();
  expect(await faintTexts(page, '#reference')).toEqual([]);
  await click(page, 'Authorize');
  await page.locator('.modal-ux').waitFor();
  expect(await faintTexts(page, '.modal-ux')).toEqual([]);
});

test.each([320, 390])('at %i px, an answer is wide, and nothing covers it', async (width) => {
  const page = await openTab(app.url, { viewport: { width, height: 760 } });
  await page.goto('/docs');
  await readPost(page, '1');
  const boxOf = (selector) => page.locator(selector).boundingBox();
  const answer = await boxOf('.live-responses-table .highlight-code pre');
  expect(answer.width).toBeGreaterThan(width * 0.8);
  for (const button of ['.copy-to-clipboard', '.download-contents']) {
    const { y } = await boxOf(`.live-responses-table ${button}`);
    expect(y).toBeGreaterThanOrEqual(answer.y + answer.height);
  }
  const copyCommand = await boxOf('.curl-command .copy-to-clipboard');
  expect(copyCommand.y + copyCommand.height).toBeLessThanOrEqual((await boxOf('pre.curl')).y);
  const overflow = await page
    .locator('.opblock-body')
    .evaluate((it) => it.scrollWidth - it.clientWidth);
  expect(overflow).toBe(0);
});

test("on a phone, a response's schema has the whole width", async () => {
  const page = await openTab(app.url, { viewport: { width: 390, height: 760 } });
  await page.goto('/docs');
  await page.getByText('ROUTE_NOT_FOUND').first().click();
  await page.screenshot({ path: 'screenshots/reference-top.png' });
  await page.getByText('Read one post').click();
  await page.getByRole('tab', { name: 'Schema' }).first().click();
  const cell = page.locator('.response > .response-col_description').first();
  await cell.locator('.json-schema-2020-12').first().waitFor();
  expect((await cell.boundingBox()).width).toBeGreaterThan(300);
  await cell.scrollIntoViewIfNeeded();
  await page.screenshot({ path: 'screenshots/reference-schema.png' });
});

test('the page of a real 429 has its styles', async () => {
  const limited = await app.variant({ RATE_LIMIT_PER_MINUTE: '1' });
  const page = await openTab(limited.url, { viewport: { width: 390, height: 760 } });
  await limited.get('/');
  expect((await page.goto('/')).status()).toBe(429);
  expect(await page.locator('.failure').evaluate((it) => getComputedStyle(it).display)).toBe(
    'grid',
  );
  await page.screenshot({ path: 'screenshots/error-429.png' });
});

test('the reference asks for the token only where one is set, and its steps work', async () => {
  expect((await app.get('/docs')).text).not.toContain('admin token');
  const page = await openTab(guarded.url);
  await page.goto('/docs');
  expect(await shown(page, '.notice')).toMatch(/admin token.*Authorize.*bearer/);
  await page.getByText('Create one post').click();
  expect(await submit(page, 'Execute')).toBe(401);
  await click(page, 'Authorize');
  await page.locator('#auth-bearer-value').fill('secret');
  await page.keyboard.press('Enter');
  await page.locator('.close-modal').click();
  expect(await submit(page, 'Execute')).toBe(201);
});

test('the reference loads and runs from an address with credentials', async () => {
  // Assets are requested with the credentials and the API without, so only the scheme is shared.
  const page = await openTab('http://');
  await page.goto(`${guarded.url.replace('//', '//admin:secret@')}/docs`);
  await readPost(page, '999');
  expect(await shown(page, '.live-responses-table')).toContain('POST_NOT_FOUND');
  expect(await page.locator('.errors-wrapper').count()).toBe(0);
});

test('JSON in a browser logs no warning about an icon', async () => {
  const page = await openWholeTab(app.url);
  await page.goto('/api/posts/1');
  const line = await vi.waitUntil(() => app.logs.find(({ path }) => path === '/favicon.ico'), {
    timeout: 10_000,
  });
  expect(line).toMatchObject({ level: 30, status: 204 });
  expect((await app.get('/favicon.ico')).status).toBe(404);
});
