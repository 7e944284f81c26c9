// Back and Reload on a post's form. Each browser runs these, with its back/forward cache on and off.
import { expect, test } from 'vitest';
import { withOutage } from '../../support/outages.js';
import { aPost } from '../../support/samples.js';
import { visitorOf } from '../../support/visitor.js';
import { testAnyOrder } from './any-order.js';

const BLOG = 'nav a[href^="/posts"]';

export function testHistory(app, openTab, { keepsLivePages }) {
  testAnyOrder(app, openTab);

  const saveInOutage = (visitor) => withOutage(app.db, 'before the commit', visitor.save);
  const titles = async () =>
    (await app.db.query(({ post }) => post.findMany())).map(({ title }) => title);

  async function onForm(path) {
    const visitor = visitorOf(await openTab(app.url), app.url);
    await visitor.open(path);
    return visitor;
  }

  async function editing() {
    const { body: post } = await app.post('/api/posts', aPost());
    const visitor = await onForm(`/posts/${post.id}/edit`);
    await visitor.type('#content', 'draft');
    return { visitor, post, path: `/api/posts/${post.id}` };
  }

  async function writing(title) {
    const visitor = await onForm('/posts/new');
    await visitor.type('#title', title);
    await visitor.type('#description', 'About it');
    await visitor.type('#content', 'draft');
    return visitor;
  }

  const takenTitle = async () => (await app.post('/api/posts', aPost())).body.title;

  test('the old draft of an edit does not replace the finished text', async () => {
    const { visitor, path } = await editing();
    await saveInOutage(visitor);
    await visitor.type('#content', 'finished');
    await visitor.save();
    await visitor.sees('.notice', 'Saved.');
    await visitor.back();
    visitor.agreeToLeave();
    await visitor.reload();
    // Chromium sends the draft again, and gets a conflict. Firefox has replaced that entry, and loads the edit form.
    await visitor.sees('form', 'finished');
    expect((await app.get(path)).body.content).toBe('finished');
  });

  test('the old draft of a new post does not make a second one', async () => {
    const [first, corrected] = [aPost().title, aPost().title];
    const visitor = await writing(first);
    await saveInOutage(visitor);
    await visitor.type('#title', corrected);
    await visitor.save();
    await visitor.sees('.notice', 'Saved.');
    await visitor.back();
    visitor.agreeToLeave();
    await visitor.reload();
    await visitor.sees('main', 'FORM_SUPERSEDED');
    expect((await titles()).filter((it) => [first, corrected].includes(it))).toEqual([corrected]);
  });

  test('Back shows a form that was refused, after it has been corrected and saved', async () => {
    const visitor = await writing(await takenTitle());
    await visitor.save();
    await visitor.type('#title', aPost().title);
    await visitor.save();
    await visitor.sees('.notice', 'Saved.');
    await visitor.back();
    await visitor.sees('#title-fault', 'already has this title');
    expect(visitor.questions).toEqual([]);
  });

  test.runIf(keepsLivePages)(
    'it does not ask on a live page whose values have been sent',
    async () => {
      const { visitor } = await editing();
      await visitor.save();
      await visitor.back();
      await visitor.sees('#content', 'draft');
      await visitor.click('h1');
      expect(await visitor.follow(BLOG)).toBe(true);
    },
  );

  test.runIf(keepsLivePages)('a further change after Back is confirmed once', async () => {
    const { visitor, path } = await editing();
    await visitor.save();
    await visitor.back();
    await visitor.sees('#content', 'draft');
    await visitor.type('#description', 'Further');
    await visitor.save();
    await visitor.sees('.problem', 'This form was saved before');
    await visitor.save();
    await visitor.sees('.notice', 'Saved.');
    expect((await app.get(path)).body).toMatchObject({ content: 'draft', description: 'Further' });
  });

  async function editAfter(change) {
    const { visitor, post, path } = await editing();
    await change(path, post);
    await visitor.save();
    return visitor;
  }

  /** Each leaves the visitor on a form with the content "draft", which is not stored. */
  const FORMS = {
    'a fresh new post': () => writing('Fresh'),
    'a fresh edit': async () => (await editing()).visitor,
    async 'a refused new post'() {
      const visitor = await writing(await takenTitle());
      await visitor.save();
      return visitor;
    },
    async 'an edit that was refused twice'() {
      const { visitor } = await editing();
      await visitor.type('#title', await takenTitle());
      await visitor.save();
      await visitor.save();
      return visitor;
    },
    'a conflict': () => editAfter((path, post) => app.put(path, { ...post, content: 'Theirs' })),
    'a deleted post': () => editAfter((path) => app.delete(path)),
    async 'an outage'() {
      const { visitor } = await editing();
      await saveInOutage(visitor);
      return visitor;
    },
  };

  test.each(Object.keys(FORMS))('the browser asks before the text of %s is left', async (name) => {
    const visitor = await FORMS[name]();
    await visitor.click('h1');
    expect(await visitor.follow(BLOG)).toBe(false);
    expect(visitor.questions).toEqual(['beforeunload']);
    await visitor.sees('#content', 'draft');
  });

  test.each(['a fresh new post', 'a conflict'])(
    'Back brings the text of %s again, and it is still guarded',
    async (name) => {
      const visitor = await FORMS[name]();
      visitor.agreeToLeave();
      await visitor.click('h1');
      await visitor.follow(BLOG);
      await visitor.back();
      await visitor.sees('#content', 'draft');
      await visitor.click('h1');
      await visitor.follow(BLOG);
      expect(visitor.questions).toEqual(['beforeunload', 'beforeunload']);
    },
  );

  test('it does not ask if a fresh form holds what it was sent with', async () => {
    const { visitor, post } = await editing();
    await visitor.type('#content', post.content);
    expect(await visitor.follow(BLOG)).toBe(true);
  });

  test.each([
    `form.addEventListener('submit', () => form.dispatchEvent(new Event('input')))`,
    `form.addEventListener('submit', (event) => event.stopImmediatePropagation(), true)`,
    `form.querySelector('button').onclick = (event) => (event.preventDefault(), form.submit())`,
    `form.onsubmit = async (event) => {
      event.preventDefault();
      const body = new URLSearchParams([...form.elements].filter((it) => it.name).map((it) => [it.name, it.value]));
      const { status } = await fetch(form.action, { method: 'POST', body, redirect: 'manual' });
      if (status === 0) location.assign(form.action);
    }`,
  ])("Save does not ask under an owner's script %#", async (script) => {
    const { body: post } = await app.post('/api/posts', aPost());
    const page = await openTab(app.url);
    const visitor = visitorOf(page, app.url);
    await visitor.open(`/posts/${post.id}/edit`);
    await saveInOutage(visitor);
    await page.evaluate(`{ const form = document.querySelector('[data-came-back]'); ${script}; }`);
    await visitor.type('#content', 'Much more');
    await visitor.save();
    expect(visitor.questions).toEqual([]);
    await visitor.sees('.notice', 'Saved.');
  });

  test('it does not ask a visitor who cancels', async () => {
    const visitor = await FORMS['an outage']();
    await visitor.type('#content', 'Much more');
    expect(await visitor.follow('[data-discards]')).toBe(true);
  });
}
