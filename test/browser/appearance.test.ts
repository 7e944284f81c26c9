// Also leaves a picture of every page in screenshots/, for a person to look at.
import { describe, expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../support/app.js';
import { expectAccessible, expectNoSidewaysScroll, startBrowser } from '../support/browser.js';

const app = await startApp({ SUPPORT_EMAIL: 'help@example.com', RATE_LIMIT_PER_MINUTE: '0' });
const dev = await app.variant({ ERROR_INCLUDE_TRACE: 'always' });
const openTab = await startBrowser();

const long = (length) => 'W'.repeat(length);
await app.post('/api/posts', { title: long(200), description: long(500), content: long(900) });
await app.post('/api/invoices', { name: long(200), number: long(40), amount: 9_999_999_999.99 });

const click = (page, name) => page.getByRole('button', { name }).first().click();

async function afterAnotherEdit(page, button) {
  const { body } = await app.get('/api/invoices/3');
  await app.put('/api/invoices/3', { ...body, amount: body.amount + 800 });
  await click(page, button);
}

const PAGES = {
  home: '/',
  posts: '/posts?pageSize=5',
  'posts-past-the-end': '/posts?pageNo=9',
  'posts-long': '/posts?pageSize=5&pageNo=1',
  post: '/posts/2',
  'post-long': '/posts/6',
  'post-edit': '/posts/1/edit',
  'post-delete': '/posts/6/delete',
  'post-mistakes': ['/posts/new', (page) => click(page, 'Save')],
  'post-outage': [
    '/posts/1/edit',
    (page) => withBrokenWrites(app.db, 'Post', () => click(page, 'Save')),
  ],
  invoices: '/invoices?pageSize=4',
  'invoices-long': '/invoices',
  'invoices-problem': [
    '/invoices?pageSize=4',
    (page) =>
      withBrokenWrites(app.db, 'Invoice', () =>
        click(page, 'Pay').then(() => page.getByRole('alert').waitFor()),
      ),
  ],
  invoice: '/invoices/1',
  'invoice-long': '/invoices/5',
  'invoice-paid': '/invoices/2',
  'invoice-mistakes': ['/invoices/new', (page) => click(page, 'Save')],
  'invoice-delete': '/invoices/1/delete',
  'invoice-conflict': ['/invoices/3/edit', (page) => afterAnotherEdit(page, 'Save')],
  'invoice-changed': ['/invoices/3', (page) => afterAnotherEdit(page, 'Pay')],
  'invoice-unsure': [
    '/invoices/3',
    (page) => withBrokenWrites(app.db, 'Invoice', () => click(page, 'Pay')),
  ],
  catalogue: '/errors',
  code: '/errors/BUSINESS_RULE_VIOLATED',
  reference: [
    '/docs',
    (page) =>
      page
        .getByText('Read one post')
        .click()
        .then(() => page.getByText('POST_NOT_FOUND').first().waitFor()),
  ],
  gallery: '/demo',
  scenario: '/demo/explain/handlers/throws',
  'scenario-tour': '/demo/explain/handlers/cause',
  'scenario-languages': '/demo/explain/formats/languages',
  'error-404': '/nope',
  'error-404-long': `/${long(300)}`,
  'error-general': '/posts?pageNo=x&sortBy=y',
  'error-5xx': '/demo/dao/unknown',
  'error-business': '/demo/dao/custom',
  'error-database': '/demo/dao/database',
  'error-unavailable': '/demo/database/unreachable',
  'error-built-in': '/demo/responses/template',
  'error-built-in-trace': `${dev.url}/demo/responses/template`,
  'error-trace': `${dev.url}/demo/service/database`,
};

describe.each([360, 1280])('at %i px', (width) => {
  test.each(Object.keys(PAGES))('%s fits, and is accessible in light and dark', async (name) => {
    const [path, act] = [PAGES[name]].flat();
    const page = await openTab(new URL(path, app.url).origin, { viewport: { width, height: 760 } });
    await page.goto(path);
    await act?.(page);
    await page.waitForLoadState();
    const backgrounds = new Set();
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      await expectNoSidewaysScroll(page);
      await expectAccessible(page);
      backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
      // Hiding the caret would inject a style, which the pages' policy refuses.
      await page.screenshot({
        path: `screenshots/${width}-${colorScheme}-${name}.png`,
        fullPage: true,
        caret: 'initial',
      });
    }
    expect(backgrounds.size).toBe(2);
  });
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
