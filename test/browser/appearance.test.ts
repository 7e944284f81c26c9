import { expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../support/app.js';
import { failingApp } from '../support/edited-app.js';
import { describeAppearance } from '../support/appearance.js';
import { ARABIC, click, startBrowser } from '../support/browser.js';

const app = await startApp(
  { SUPPORT_EMAIL: 'help@example.com', RATE_LIMIT_PER_MINUTE: '0' },
  await failingApp(),
);
const dev = await app.variant({ ERROR_INCLUDE_TRACE: 'always' });
const openTab = await startBrowser();

const long = (length) => 'W'.repeat(length);
await app.post('/api/posts', { title: long(200), description: long(500), content: long(900) });
await app.post('/api/posts', {
  title: ARABIC,
  description: ARABIC,
  content: `${ARABIC}\n\nAnd a line in English.`,
});

describeAppearance(app, openTab, {
  home: '/',
  posts: '/posts?pageSize=5',
  'posts-past-the-end': '/posts?pageNo=9',
  'posts-long': '/posts?pageSize=5&pageNo=1',
  post: '/posts/2',
  'post-long': '/posts/6',
  'post-arabic': '/posts/7',
  'post-edit': '/posts/1/edit',
  'post-delete': '/posts/6/delete',
  'post-mistakes': ['/posts/new', (page) => click(page, 'Save')],
  'post-outage': [
    '/posts/1/edit',
    (page) => withBrokenWrites(app.db, 'Post', () => click(page, 'Save')),
  ],
  catalogue: '/errors',
  code: '/errors/BUSINESS_RULE_VIOLATED',
  'default-code': '/errors/NOT_FOUND',
  reference: [
    '/docs',
    (page) =>
      page
        .getByText('Read one post')
        .click()
        .then(() => page.getByText('POST_NOT_FOUND').first().waitFor()),
  ],
  'error-404': '/nope',
  'error-404-long': `/${long(300)}`,
  'error-general': '/posts?pageNo=x&sortBy=y',
  'error-5xx': '/fail/bug',
  'error-business': '/fail/rule',
  'error-database': '/fail/database',
  'error-unavailable': '/fail/outage',
  'error-built-in': '/fail/template',
  'error-built-in-trace': `${dev.url}/fail/template`,
  'error-trace': `${dev.url}/fail/database`,
});

test.each(['light', 'dark'])(
  'in %s, the API reference shows the focus on each of its controls',
  async (colorScheme) => {
    const page = await openTab(app.url, { colorScheme });
    await page.goto('/docs');
    await page.getByText('Create one post').click();
    await page.getByRole('button', { name: 'Execute' }).waitFor();
    await page.locator('main > details summary').last().focus();
    const outlines = [];
    for (;;) {
      await page.keyboard.press('Tab');
      const focused = page.locator('#reference :focus');
      if ((await focused.count()) === 0) break;
      outlines.push(
        await focused.evaluate(
          (it) => `${it.localName}.${it.className}: ${getComputedStyle(it).outlineStyle}`,
        ),
      );
    }
    expect(outlines.join()).toMatch(/opblock-summary-control.*textarea/);
    expect(outlines.filter((outline) => outline.endsWith('none'))).toEqual([]);
  },
);
