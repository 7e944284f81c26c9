import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { startApp } from '../../../support/app.js';
import { hiddenFields } from '../../../support/forms.js';
import { BROWSER } from '../../../support/http.js';
import { aPost } from '../../../support/samples.js';
import { noticeAfter } from '../../post-form.js';

const app = await startApp();
const FORM = { ...BROWSER, 'content-type': 'application/x-www-form-urlencoded' };
const formOn = async (page, action) => hiddenFields(await app.get(page, BROWSER), action);

test('a new post that is changed after Back is not stored unasked', async () => {
  const form = await formOn('/posts/new', '/posts');
  const [one, two] = [aPost(form), aPost(form)];
  const outcomes = [];
  for (const post of [one, one, two]) {
    const { status, headers } = await app.submit('/posts', post);
    outcomes.push(headers.location ?? status);
  }
  expect(outcomes).toEqual(['/posts/6', '/posts/6', 409]);
});

test('a notice shows only at the address that its redirect named', async () => {
  const { headers } = await app.submit('/posts', aPost());
  const noticeAt = (location) => noticeAfter(app, { headers: { ...headers, location } });
  for (const other of ['/posts/1', '/posts', `${headers.location}?page=2`])
    expect(await noticeAt(other), other).toBeUndefined();
  expect(await noticeAt(headers.location)).toBe('Saved.');
});

test('a stored row with nothing to see in its title can be reached from the list', async () => {
  const data = { title: '\u200B', description: 'd', content: 'c' };
  const { id } = await app.db.query(({ post }) => post.create({ data }));
  expect((await app.get('/posts')).text).toContain(`href="/posts/${id}">(untitled)<`);
});

test('a form that is sent again much later does not say that it saved now', async () => {
  const post = aPost(await formOn('/posts/new', '/posts'));
  const notice = async () => noticeAfter(app, await app.submit('/posts', post));
  expect([await notice(), await notice()]).toEqual(['Saved.', 'Saved.']);
  await app.db.query(({ idempotencyKey }) =>
    idempotencyKey.updateMany({ data: { createdAt: new Date(Date.now() - 60_000) } }),
  );
  expect(await notice()).toContain('sent before');
});

test.each([{}, { content: 'Edited' }])(
  'an edit (%j) that is repeated after a deletion comes back with its text',
  async (edit) => {
    const post = aPost();
    const path = `/posts/${(await app.post('/api/posts', post)).body.id}`;
    const form = { ...(await formOn(`${path}/edit`, path)), ...post, ...edit };
    expect((await app.submit(path, form)).status).toBe(303);
    await app.delete(`/api${path}`);
    const page = await app.submit(path, form);
    expect([page.status, page.headers['set-cookie']]).toEqual([404, undefined]);
    expect(page.text).toContain(`${form.content}</textarea>`);
    expect(Object.keys(hiddenFields(page, '/posts'))).toEqual(['_key']);
  },
);

test('after a deletion, a form makes its post once more, and an API key still replays', async () => {
  const form = aPost(await formOn('/posts/new', '/posts'));
  const save = async () => (await app.submit('/posts', form)).headers.location;
  await app.delete(`/api${await save()}`);
  const [again, repeated] = [await save(), await save()];
  expect([(await app.get(again)).status, repeated]).toEqual([200, again]);

  const post = aPost();
  const create = () => app.post('/api/posts', post, { 'idempotency-key': post.title });
  const first = await create();
  await app.delete(first.headers.location);
  expect(await create()).toMatchObject({ status: 201, body: first.body });
});

test('a notice is dropped by an error page, and left alone by a page that works', async () => {
  const [cookie] = (await app.submit('/posts', aPost())).headers['set-cookie'][0].split(';');
  const cookiesOf = async (request) => (await request).headers['set-cookie'];
  for (const path of ['/posts/999', '/nope', '/posts']) {
    expect(await cookiesOf(app.get(path, { ...BROWSER, cookie })), path).toEqual([
      expect.stringMatching(/^faultline_flash=;/),
    ]);
  }
  expect(await cookiesOf(app.get('/', { ...BROWSER, cookie }))).toBeUndefined();
  expect(await cookiesOf(app.submit('/posts', aPost(), { cookie }))).toEqual([
    expect.stringMatching(/^faultline_flash=[^;]/),
  ]);
});

test.each([
  [1000, 303],
  [1001, 400],
  [140_000, 400],
])('a form that says it showed %i fields gets %i', async (count, status) => {
  const names = Array.from({ length: count }, (_, index) => `${index.toString(36)}:x`);
  const body = `${new URLSearchParams(aPost())}&_shown=${names.join('+')}`;
  expect((await app.send('POST', '/posts/1', { body, headers: FORM })).status).toBe(status);
});

test('a refused form comes back whole, unless it was compressed', async () => {
  const content = '"'.repeat(300_000);
  expect((await app.submit('/posts', aPost({ content }))).text).toContain('&#34;'.repeat(300_000));
  const headers = { ...FORM, 'content-encoding': 'gzip' };
  const page = await app.send('POST', '/posts', { body: gzipSync(`content=${content}`), headers });
  expect([page.status, page.view]).toEqual([400, 'error']);
  expect(page.text).toContain('at most 100,000 characters');
  expect(page.text.length).toBeLessThan(20_000);
});

test.each([
  ['/posts', 'content'],
  ['/posts', '_version'],
  ['/posts/1', 'title'],
])('%s does not show %s again if no browser could have sent it', async (path, name) => {
  const send = (count) =>
    app.send('POST', path, { body: `${name}=${'"'.repeat(count)}`, headers: FORM });
  expect((await send(1000)).text).toContain('&#34;'.repeat(1000));
  const page = await send(1_000_000);
  expect([page.status, page.view]).toEqual([400, 'error']);
  expect(page.text.length).toBeLessThan(20_000);
});

test('the largest form that a browser can send comes back whole', async () => {
  const count = Math.floor((2 ** 20 - 'content='.length) / '%22'.length);
  const { text } = await app.submit('/posts', { content: '"'.repeat(count) });
  expect(text.includes('&#34;'.repeat(count))).toBe(true);
});
