// The routes, headers and codes that release bb72ea5 added. Never edit it.
import { expect, test } from 'vitest';
import { startApp } from '../../support/app.js';
import { hiddenFields } from '../../support/forms.js';
import { BROWSER } from '../../support/http.js';

const app = await startApp();
const post = (title, content) => ({ title, description: 'D', content });

test('a range beyond the end of an asset stays a 416, with a page in the catalogue', async () => {
  const { status, body } = await app.get('/assets/site.css', { range: 'bytes=99999999-' });
  expect([status, body.code]).toEqual([416, 'RANGE_NOT_SATISFIABLE']);
  expect((await app.get('/errors/RANGE_NOT_SATISFIABLE')).text).toContain('Status 416');
});

test('a conflict page that is still open can choose the stored value without sending it', async () => {
  await app.put('/api/posts/3', post('Theirs', 'Their words'));
  const { _key, _version } = hiddenFields(await app.get('/posts/3/edit', BROWSER), '/posts/3');
  const _shown = 'title:3qVmXNEPWzH description:jNSufaIjlTB content:R72W_SoDw-8';
  const choices = { _choice_title: 'mine', _choice_content: 'stored' };
  const form = { _key, _version, _shown, ...post('Mine', 'My words'), ...choices };
  expect((await app.submit('/posts/3', form)).status).toBe(303);
  expect((await app.get('/api/posts/3')).body).toMatchObject(post('Mine', 'Their words'));
});
