import fs from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { expect, test } from 'vitest';
import { copyOfProject } from '../support/copy.js';
import { BROWSER } from '../support/http.js';
import { follow, setSharedTestsAside, shell } from './follow.js';

async function openEveryPage(client, gone, wanted) {
  const paths = new Set(['/']);
  for (const page of paths) {
    const { status, text, view } = await client.get(page, BROWSER);
    expect([status, view], page).toEqual(
      page === '/no-such-page' ? [404, '404'] : [200, undefined],
    );
    if (!page.startsWith('/assets/swagger')) expect(text, page).not.toMatch(gone);
    if (page.startsWith('/assets/')) continue;
    for (const [, link] of text.matchAll(/(?:href|src)="(\/[^"#]*)"/g)) paths.add(link);
  }
  expect([...paths]).toEqual(expect.arrayContaining([...wanted, '/errors/NAME_RESERVED']));
}

async function checkComments(client) {
  const comments = '/api/posts/2/comments';
  expect((await client.post(comments, {})).body.errors).toMatchObject([{ field: 'text' }]);
  expect((await client.post('/api/posts/99/comments', { text: 'Hi' })).body.code).toBe(
    'POST_NOT_FOUND',
  );
  const { body, headers } = await client.post(comments, { text: 'Second' });
  expect((await client.get(comments)).body).toEqual([body]);
  expect(await client.get(headers.location)).toMatchObject({
    body,
    headers: { etag: headers.etag },
  });
  expect((await client.get(`/api/posts/1/comments/${body.id}`)).body.code).toBe(
    'COMMENT_NOT_FOUND',
  );
  expect((await client.get('/posts/2/comments', BROWSER)).text).toContain('Second');
  expect((await client.delete('/api/posts/2')).body.code).toBe('STILL_REFERENCED');
  const remove = async (tag) =>
    (await client.send('DELETE', headers.location, { headers: { 'if-match': tag } })).status;
  expect([await remove('"1-1"'), await remove(headers.etag), await remove('*')]).toEqual([
    412, 200, 404,
  ]);
  const { paths } = (await client.get('/openapi.json')).body;
  expect(paths['/api/posts/{postId}/comments/{id}'].delete.parameters.slice(0, 2)).toMatchObject([
    { name: 'postId' },
    { name: 'id' },
  ]);
  const { get: list, post: create } = paths['/api/posts/{postId}/comments'];
  expect(create.responses[201].headers).toHaveProperty('ETag');
  expect(list.responses[200].headers ?? {}).not.toHaveProperty('ETag');
}

/** What is checked after each step, beyond the statuses that the tutorial prints. */
const AFTER_STEP = {
  1: async (client) =>
    expect((await client.get('/hello/you')).body).toEqual({ greeting: 'Hello, you!' }),
  2: async (client) =>
    expect((await client.get('/hello/admin', BROWSER)).text).toMatch(
      /That name is reserved.*Only the staff/s,
    ),
  3: checkComments,
  5: (client) => openEveryPage(client, /invoice|gallery|\/demo|\/posts|POST_|COMMENT_/, ['/docs']),
};

async function expectDeleteToCascade(client) {
  expect((await client.post('/api/posts/2/comments', { text: 'Third' })).status).toBe(201);
  expect((await client.delete('/api/posts/2')).status).toBe(200);
}

/** The first comment has been given the new column, and a trigger that nothing in the tutorial asks for. */
async function expectMigratedComment(cwd) {
  const pglite = await PGlite.create(`${cwd}/data/postgres`);
  const { rows } = await pglite.query(
    `UPDATE "Comment" SET text = 'Edited' RETURNING author, revision`,
  );
  await pglite.close();
  expect(rows).toEqual([{ author: 'Anonymous', revision: 2 }]);
}

test('the tutorial works as printed', async () => {
  const cwd = await copyOfProject();
  const putTestsBack = setSharedTestsAside(cwd);
  await follow('your-own-app.md', cwd, {
    ...AFTER_STEP,
    async 4(client, program) {
      await openEveryPage(client, /invoice|gallery|\/demo/i, [
        '/posts/1/comments',
        '/posts/1/edit',
      ]);
      await expectDeleteToCascade(client);
      await program.stop();
      await expectMigratedComment(cwd);
    },
  });

  // With the tutorial's own feature gone too, the app has none. No test that is left may need one.
  putTestsBack();
  const app = fs.readFileSync(`${cwd}/src/app.ts`, 'utf8');
  fs.writeFileSync(`${cwd}/src/app.ts`, app.replace(/.*(helloFeature|NameReserved).*\n/g, ''));
  await shell(
    cwd,
    'rm -r src/hello && npm run lint && npm run typecheck && npm run db:check && npm test',
  );
}, 1_500_000);
