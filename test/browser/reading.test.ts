import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import {
  ARABIC,
  click,
  expectPrintable,
  expectRightToLeft,
  startBrowser,
} from '../support/browser.js';
import { aPost } from '../support/samples.js';

const app = await startApp();
const openTab = await startBrowser();
const arabic = { title: ARABIC, description: ARABIC, content: ARABIC };

test('right-to-left text keeps its direction on every page of a post', async () => {
  const { id } = (await app.post('/api/posts', arabic)).body;
  const page = await openTab(app.url);
  for (const [path, count] of [
    ['/posts', 2],
    [`/posts/${id}`, 3],
    [`/posts/${id}/edit`, 3],
    [`/posts/${id}/delete`, 1],
  ]) {
    await page.goto(path);
    await expectRightToLeft(page, count);
  }
  await app.put(`/api/posts/${id}`, { ...arabic, content: `In English.\n${ARABIC}` });
  await click(page, 'Delete');
  await page.getByText('has changed').first().waitFor();
  await expectRightToLeft(page, 3);
});

test.each([
  [true, '20 December 2026'],
  [false, '21 December 2026 (UTC)'],
])(
  'with scripts on: %s, a post from 17:49 in Los Angeles is dated %s',
  async (javaScriptEnabled, day) => {
    const data = aPost({ createdAt: new Date('2026-12-20T17:49:00-08:00') });
    const { id } = await app.db.query(({ post }) => post.create({ data }));
    const page = await openTab(app.url, { javaScriptEnabled, timezoneId: 'America/Los_Angeles' });
    for (const path of ['/posts?sortDir=desc', `/posts/${id}`]) {
      await page.goto(path);
      expect(await page.locator('time').first().textContent()).toBe(day);
    }
    await page.goto('/nope');
    expect(await page.locator('time').textContent()).toMatch(
      javaScriptEnabled ? /GMT-[78]$/ : /UTC$/,
    );
  },
);

test('a printed post has no menu and no buttons', async () => {
  const page = await openTab(app.url);
  await page.goto('/posts/1');
  await expectPrintable(page, 'post');
});
