// A form saves once, whichever of its copies is sent. histories.test.ts tries these steps in any order.
import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { startApp } from '../../../support/app.js';
import { appEditedWith, BEFORE_ROUTES } from '../../../support/edited-app.js';
import { hiddenFields } from '../../../support/forms.js';
import { BROWSER } from '../../../support/http.js';
import { withOutage } from '../../../support/outages.js';
import { aPost } from '../../../support/samples.js';
import { noticeAfter, pageOf } from '../../post-form.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const open = async (path) => pageOf(await app.get(path, BROWSER));
const save = ({ action, values }, typed) => app.submit(action, { ...values, ...typed });
const saveInOutage = async (page, typed, when = 'before the commit') =>
  pageOf(await withOutage(app.db, when, () => save(page, typed)));
const read = async (path) => (await app.get(`/api${path}`)).body;
const count = () => app.db.query(({ post }) => post.count());

async function editForm() {
  return open(`/posts/${(await app.post('/api/posts', aPost())).body.id}/edit`);
}

test('an old draft of an edit is asked about', async () => {
  const form = await editForm();
  const draft = { content: 'draft' };
  const [first, second] = [await saveInOutage(form, draft), await saveInOutage(form, draft)];
  await save(first, { content: 'finished' });
  for (const page of [form, second]) {
    expect(pageOf(await save(page, draft))).toMatchObject({
      status: 409,
      values: draft,
      theirs: { content: 'stored' },
    });
  }
  expect((await read(form.action)).content).toBe('finished');
});

test('an old draft of a new post comes back, and makes a second post only when it is saved from there', async () => {
  const [form, draft] = [await open('/posts/new'), aPost()];
  await save(await saveInOutage(form, draft), aPost());
  const before = await count();
  const warned = pageOf(await save(form, draft));
  expect(warned).toMatchObject({ status: 409, values: draft });
  expect(warned.text).toContain('FORM_SUPERSEDED');
  expect(await count()).toBe(before);
  expect((await save(warned)).status).toBe(303);
  expect(await count()).toBe(before + 1);
});

test('a form that came back after its commit is a repeat as it is, and is confirmed once with more text', async () => {
  const back = await saveInOutage(await editForm(), { content: 'One' }, 'after the commit');
  expect((await save(back)).headers['idempotent-replayed']).toBe('true');
  const asked = pageOf(await save(back, { description: 'More' }));
  expect([asked.status, asked.theirs]).toEqual([409, {}]);
  expect(asked.text).toMatch(/This form was saved before.*Save again/s);
  expect(asked.text).not.toMatch(/has been changed|their|both/i);
  expect((await save(asked)).status).toBe(303);
  expect(await read(back.action)).toMatchObject({ content: 'One', description: 'More' });
});

test('a duplicated tab does not replace what the first one saved', async () => {
  const form = await editForm();
  await save(form, { content: 'First' });
  const second = await save(form, { content: 'Second' });
  expect([second.status, (await read(form.action)).content]).toEqual([409, 'First']);
  expect(second.text).toMatch(/saved before.*Second<\/textarea>.*What is stored.*>First</s);
});

test('a key that has saved is asked about even with the newest version', async () => {
  const form = await editForm();
  await save(form, { content: 'First' });
  const newest = await open(`${form.action}/edit`);
  expect((await save(newest, { _key: form.values._key, content: 'Second' })).status).toBe(409);
});

test('after a lost answer and one more word, a new post links to itself, and is not called another', async () => {
  const [form, post] = [await open('/posts/new'), aPost()];
  const { location } = (await save(form, post)).headers;
  const page = pageOf(await save(form, { ...post, content: 'One more word' }));
  expect(page).toMatchObject({ status: 409, values: { content: 'One more word' } });
  expect(page.values._key).not.toBe(form.values._key);
  expect(page.text).toContain(`<a href="${location}" target="_blank">See what was saved`);
  expect(page.text).toContain('Save as a second post');
  expect(page.text).not.toContain('Another post');
});

test.each([
  ['an edit', editForm],
  ['a new post', () => open('/posts/new')],
])('the repeat of %s says "Saved." only while the post is as it left it', async (_, openForm) => {
  const [form, typed] = [await openForm(), { ...aPost(), description: 'About it' }];
  const path = (await save(form, typed)).headers.location;
  expect(await noticeAfter(app, await save(form, typed))).toBe('Saved.');
  expect((await saveInOutage(form, typed, 'at each lookUp')).status).toBe(503);
  await app.put(`/api${path}`, { ...typed, description: 'Theirs' });
  expect(await noticeAfter(app, await save(form, typed))).toContain('sent before');
});

test('that holds too if the post could not be read back when it was saved', async () => {
  const [form, typed] = [await editForm(), { content: 'Mine' }];
  expect((await withOutage(app.db, 'at each lookUp', () => save(form, typed))).status).toBe(303);
  expect(await noticeAfter(app, await save(form, typed))).toBe('Saved.');
  await app.put(`/api${form.action}`, { ...(await read(form.action)), content: 'Theirs' });
  expect(await noticeAfter(app, await save(form, typed))).toContain('sent before');
  expect((await read(form.action)).content).toBe('Theirs');
});

test('only a page with a form that came back may be kept for Back', async () => {
  const cachingOf = async (request) => (await request).headers['cache-control'];
  const stale = { _version: '1-1' };
  for (const path of ['/posts', '/posts/1', '/posts/1/delete']) {
    expect(await cachingOf(app.submit(path, stale)), path).toBe('private, no-cache');
    expect(await cachingOf(app.submit(path, stale, { accept: '*/*' })), path).toBe('no-store');
  }
  expect(await cachingOf(app.submit('/posts/999/delete', stale))).toBe('no-store');
  expect((await saveInOutage(await editForm())).headers).toMatchObject({
    'cache-control': 'private, no-cache',
    'retry-after': expect.any(String),
  });
});

test("the app's own no-store holds for a form that comes back", async () => {
  const create = await appEditedWith({
    [BEFORE_ROUTES]: `app.use((_req, res, next) => { res.set('Cache-Control', 'private, no-store'); next(); });`,
  });
  const { headers } = await (await app.variant({}, create)).submit('/posts', {});
  expect(headers['cache-control']).toBe('no-store');
});

describe("an owner's button with a value, whose change has no condition", async () => {
  const votes = (globalThis.votesOfDrafts = []);
  const own = await app.variant(
    {},
    await appEditedWith({
      'export const catalogue': `import * as urlEncoded from './http/binding/url-encoded.js';
      import * as forms from './http/forms.js';
      const vote = async (req) => {
        globalThis.votesOfDrafts.push((await urlEncoded.readForm(req)).vote);
        return { status: 303, location: '/votes' };
      };
      features.push({ create: ({ writes }) => ({ controllers: [kernel.controller({ name: 'own' })
        .post('/vote', writes.form(vote), forms.askAgain('posts/changed', 'Vote', async () => ({})))] }) });`,
    }),
  );

  test('is repeated by the retry of an outage, and offered again under a new key with another value', async () => {
    const _key = randomUUID();
    const unsure = await withOutage(app.db, 'after the commit', () =>
      own.submit('/vote', { _key, vote: 'up' }),
    );
    expect((await own.submit('/vote', hiddenFields(unsure, '/vote'))).status).toBe(303);
    const asked = await own.submit('/vote', { _key, vote: 'down' });
    expect([asked.status, asked.view, votes]).toEqual([409, 'superseded', ['up']]);
    expect(asked.text).toContain('href="/votes">See what was saved');
    expect((await own.submit('/vote', hiddenFields(asked, '/vote'))).status).toBe(303);
    expect(votes).toEqual(['up', 'down']);
  });

  test('is asked about even if it carries a version', async () => {
    const form = { _key: randomUUID(), _version: '1' };
    await own.submit('/vote', { ...form, vote: 'up' });
    expect((await own.submit('/vote', { ...form, vote: 'down' })).status).toBe(409);
  });
});

test('keys that differ only after a dot do not name one form', async () => {
  const key = randomUUID();
  for (const row of [1, 2]) {
    expect((await app.submit('/posts', aPost({ _key: `${key}.${row}` }))).status).toBe(303);
  }
});
