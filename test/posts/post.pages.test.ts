import { expect, test } from 'vitest';
import { startApp, withBrokenWrites } from '../support/app.js';
import { ATTACK, expectEscaped } from '../support/escaping.js';
import { BROWSER } from '../support/http.js';
import { expectWellFormedError } from '../support/error-response.js';
import { aPost } from '../support/samples.js';

const app = await startApp();

test('a saved form redirects, and stores line breaks as LF', async () => {
  const { status, headers } = await app.submit('/posts', aPost({ content: ' one\r\ntwo + é\r\n' }));
  expect(status).toBe(303);
  expect((await app.get(`/api${headers.location}`)).body.content).toBe(' one\ntwo + é\n');
});

test('the page for a bad id has no list, and its advice points to none', async () => {
  const { status, text } = await app.get('/posts/abc', BROWSER);
  expect(status).toBe(400);
  expect(text).toContain('The id must be a positive whole number.');
  expect(text).toContain('Correct each value that is missing or wrong');
  expect(text).not.toMatch(/field-faults|is listed/);
});

test('a form with mistakes comes back with all that was typed, a summary and messages', async () => {
  const page = await app.submit('/posts/1', {
    title: '',
    description: '  kept  ',
    content: 'also kept',
  });
  expect(page).toMatchObject({ status: 400, view: 'posts/form' });
  expectWellFormedError(page);
  for (const part of [
    'action="/posts/1"',
    'value="  kept  "',
    'also kept</textarea>',
    '<a href="#title">Title is required.',
    'id="title-fault">Title is required.',
  ]) {
    expect(page.text).toContain(part);
  }
});

test.each([
  [
    'its title is taken',
    409,
    (form) => app.submit('/posts', { ...form, title: 'Let the database say no' }),
  ],
  ['its post has gone', 404, (form) => app.submit('/posts/999', form)],
  [
    'the database fails',
    500,
    (form) => withBrokenWrites(app.db, 'Post', () => app.submit('/posts', form)),
  ],
])('typed text survives when %s', async (_, status, submit) => {
  const page = await submit(aPost({ content: 'An hour of work' }));
  expect(page).toMatchObject({
    status,
    view: 'posts/form',
    text: expect.stringContaining('An hour of work'),
  });
  expectWellFormedError(page);
});

test('the same form sent by a program gets JSON', async () => {
  expect((await app.send('POST', '/posts', { form: {} })).body.errors).toHaveLength(3);
});

test('a failure with no form behind it gets the usual page', async () => {
  expect((await app.get('/posts/999/edit', BROWSER)).view).toBe('404');
  expect((await app.submit('/posts/999/delete', {})).view).toBe('404');
  expect((await app.get('/posts?pageNo=x', BROWSER)).view).toBe('error');
});

test('asking to delete deletes nothing until it is confirmed', async () => {
  expect((await app.get('/posts/3/delete')).text).toContain('action="/posts/3/delete"');
  expect((await app.get('/posts/3')).status).toBe(200);
  expect((await app.submit('/posts/3/delete', {})).headers.location).toBe('/posts');
  expect((await app.get('/posts/3')).status).toBe(404);
});

test("a user's text stays text on every page", async () => {
  const post = { title: ATTACK, description: ATTACK, content: ATTACK };
  const { location } = (await app.submit('/posts', post)).headers;
  for (const path of ['/posts', location, `${location}/edit`, `${location}/delete`, `/${ATTACK}`])
    expectEscaped(await app.get(path, BROWSER));
  expectEscaped(await app.submit('/posts', post));
});
