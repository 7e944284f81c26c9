import { expect, test } from 'vitest';
import { startApp } from '../../../support/app.js';
import { hiddenFields } from '../../../support/forms.js';
import { BROWSER } from '../../../support/http.js';
import { aPost } from '../../../support/samples.js';

const app = await startApp();
const formOn = async (page, action) => hiddenFields(await app.get(page, BROWSER), action);

test('going Back and changing a form is a new submission', async () => {
  const form = await formOn('/posts/new', '/posts');
  const [one, two] = [aPost(form), aPost(form)];
  const paths = [];
  for (const post of [one, one, two])
    paths.push((await app.submit('/posts', post)).headers.location);
  expect(paths).toEqual(['/posts/6', '/posts/6', '/posts/7']);
});

test('a stored row with nothing to see in its title can be reached from the list', async () => {
  const data = { title: '\u200B', description: 'd', content: 'c' };
  const { id } = await app.db.query(({ post }) => post.create({ data }));
  expect((await app.get('/posts')).text).toContain(`href="/posts/${id}">(untitled)<`);
});

test('a form that is sent again much later does not say that it saved now', async () => {
  const post = aPost(await formOn('/posts/new', '/posts'));
  async function notice() {
    const { headers } = await app.submit('/posts', post);
    const cookie = headers['set-cookie'][0].split(';')[0];
    return /class="notice"[^>]*>([^<]*)/.exec(
      (await app.get(headers.location, { cookie })).text,
    )[1];
  }
  expect([await notice(), await notice()]).toEqual(['Saved.', 'Saved.']);
  await app.db.query(({ idempotencyKey }) =>
    idempotencyKey.updateMany({ data: { createdAt: new Date(Date.now() - 60_000) } }),
  );
  expect(await notice()).toContain('sent before');
});
