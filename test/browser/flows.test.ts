import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';
import { fill, follow, shown, startBrowser, submit } from '../support/browser.js';
import { testDeletedMeanwhile } from '../support/deleted-meanwhile.js';
import { serve } from '../support/http.js';
import { aPost } from '../support/samples.js';

const app = await startApp();
const openTab = await startBrowser();

test('with scripts off, a post is written, corrected, edited and deleted', async () => {
  const page = await openTab(app.url, { javaScriptEnabled: false });
  const content = '\n  Indented, with <b>tags</b>\n\nand a gap.';
  await page.goto('/');
  await follow(page, 'Blog');
  await follow(page, 'Write a post');
  await fill(page, { Title: 'Let the database say no', Content: content });
  expect(await submit(page, 'Save')).toBe(400);
  await follow(page, 'Description is required.');
  expect(await page.locator(':focus').getAttribute('name')).toBe('description');

  await fill(page, { Description: 'Mine' });
  expect(await submit(page, 'Save')).toBe(409);
  expect(await shown(page, '#title-fault')).toContain('already has this title');
  expect(await page.getByLabel('Content').inputValue()).toBe(content);

  await fill(page, { Title: 'A first try' });
  expect(await submit(page, 'Save')).toBe(303);
  expect([await shown(page, '.notice'), await page.locator('.prose').textContent()]).toEqual([
    'Saved.',
    content,
  ]);
  await page.reload();
  expect(await page.locator('.notice').count()).toBe(0);

  await follow(page, 'Edit');
  await fill(page, { Title: '' });
  expect(await submit(page, 'Save')).toBe(400);
  await fill(page, { Title: 'A second try' });
  await submit(page, 'Save');
  expect(await shown(page, 'h1')).toBe('A second try');

  await follow(page, 'Delete');
  await submit(page, 'Delete the post');
  expect([await shown(page, '.notice'), await page.locator('.posts article').count()]).toEqual([
    'Deleted.',
    5,
  ]);
});

test('editing keeps a line break that a one-line field got through the API', async () => {
  const { body: post } = await app.post('/api/posts', aPost({ description: 'one\ntwo' }));
  const page = await openTab(app.url);
  await page.goto(`/posts/${post.id}/edit`);
  expect(await submit(page, 'Save')).toBe(303);
  expect((await app.get(`/api/posts/${post.id}`)).body.description).toBe('one\ntwo');
  await app.delete(`/api/posts/${post.id}`);
});

test('the blog sorts and pages', async () => {
  const page = await openTab(app.url, { javaScriptEnabled: false });
  await page.goto('/posts?pageSize=2');
  await page.getByLabel('Sort by').selectOption('title');
  await page.getByRole('combobox', { name: 'Order', exact: true }).selectOption('desc');
  await page.getByRole('button', { name: 'Sort' }).click();
  expect(await shown(page, '.posts h2')).toMatch(/^Write/);
  await follow(page, 'Next');
  expect(await shown(page, '.posts h2')).toMatch(/^Three/);
  expect(await shown(page, '.paging p')).toContain('Page 2 of 3');
});

test.each([320, 390, 1280])(
  'at %i px, Previous never takes the place of Next, nor Next that of Previous',
  async (width) => {
    const page = await openTab(app.url, { viewport: { width, height: 760 } });
    const boxes = { prev: [], next: [] };
    for (const pageNo of [0, 1, 2]) {
      await page.goto(`/posts?pageSize=2&pageNo=${pageNo}`);
      for (const link of await page.locator('.paging a').all())
        boxes[await link.getAttribute('rel')].push(await link.boundingBox());
    }
    expect([boxes.prev.length, boxes.next.length]).toEqual([2, 2]);
    expect(Math.max(...boxes.prev.map(({ x, width }) => x + width))).toBeLessThan(
      Math.min(...boxes.next.map(({ x }) => x)),
    );
  },
);

test("another site's form is refused", async () => {
  const form = `<link rel="icon" href="data:,"><form method="post" action="${app.url}/posts/1/delete"><button>Win</button></form>`;
  const other = await serve(
    http.createServer((_req, res) => res.setHeader('Content-Type', 'text/html').end(form)),
  );
  onTestFinished(other.close);
  const page = await openTab('http://127.0.0.1');
  await page.goto(other.url);
  expect(await submit(page, 'Win')).toBe(403);
  expect((await app.get('/api/posts/1')).status).toBe(200);
});

test('the API reference can try an operation out', async () => {
  const page = await openTab(app.url);
  await page.goto('/docs');
  await page.getByText('Create one post').click();
  expect(await submit(page, 'Execute')).toBe(201);
  expect(await shown(page, '.live-responses-table')).toContain('Fail well');
});

testDeletedMeanwhile(app, openTab, {
  section: '/posts',
  noun: 'post',
  typed: () => ({ Title: aPost().title, Description: 'About it', Content: 'All of it' }),
});

test('whoever cancels the password prompt is told what to do', async () => {
  const guarded = await app.variant({ ADMIN_TOKEN: 'secret' });
  // Given a wrong password, the browser asks again. With nobody to answer, that is cancelled.
  const page = await openTab(guarded.url, { httpCredentials: { username: '', password: 'no' } });
  await page.goto('/posts/new');
  expect(await submit(page, 'Save')).toBe(401);
  expect(await shown(page, '.lead')).toMatch(/Reload this page.*token as the password/);
  expect(await shown(page, 'main')).not.toMatch(/Bearer|sign(ed)? in|go back/i);
});
