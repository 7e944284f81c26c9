// Carries out docs/your-own-app.md, exactly as printed, on a copy of the project.
import fs from 'node:fs';
import path from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { expect, test } from 'vitest';
import { copyOfProject } from '../support/copy.js';
import { BROWSER } from '../support/http.js';
import { launch, ROOT } from '../support/process.js';
import { run } from '../support/shell.js';

const STEP = /^## (\d)\.|(?:(?:Create|Edit) `([^`]+)`:\n\n)?```(\w+)\n(.*?)```/gms;

function applyEdit(file, diff) {
  let text = fs.readFileSync(file, 'utf8');
  for (const hunk of diff.split('@@\n')) {
    const without = (sign) =>
      hunk.replace(new RegExp(`^\\${sign}.*\n`, 'gm'), '').replace(/^./gm, '');
    expect(text.split(without('+')), `${file} must have these lines once:\n${hunk}`).toHaveLength(
      2,
    );
    text = text.replace(without('+'), () => without('-'));
  }
  fs.writeFileSync(file, text);
}

async function shell(cwd, line) {
  return run(cwd, ['bash', '-ec', line]).catch(({ stdout, stderr }) =>
    expect.unreachable(`${line}\n${stdout}${stderr}`),
  );
}

/** Runs the app as `npm start` does, on the data that the earlier steps have left. */
async function withApp(cwd, work) {
  await shell(cwd, 'npm run build');
  const program = launch(
    { RATE_LIMIT_PER_MINUTE: '0' },
    { cwd, command: [process.execPath, 'dist/main.js'] },
  );
  await work(await program.ready());
  expect(await program.stop()).toBe(0);
  expect(program.logs().filter(({ level }) => level >= 50)).toEqual([]);
}

async function openEveryPage(client) {
  const paths = new Set(['/']);
  for (const page of paths) {
    const { status, text, view } = await client.get(page, BROWSER);
    expect([status, view], page).toEqual(
      page === '/no-such-page' ? [404, '404'] : [200, undefined],
    );
    if (!page.startsWith('/assets/swagger'))
      expect(text, page).not.toMatch(/invoice|gallery|\/demo/i);
    if (page.startsWith('/assets/')) continue;
    for (const [, link] of text.matchAll(/(?:href|src)="(\/[^"#]*)"/g)) paths.add(link);
  }
  expect([...paths]).toEqual(
    expect.arrayContaining(['/posts/1/comments', '/posts/1/edit', '/errors/NAME_RESERVED']),
  );
}

async function checkComments(client) {
  const comments = '/api/posts/2/comments';
  expect((await client.post(comments, {})).body.errors).toMatchObject([{ field: 'text' }]);
  expect((await client.post('/api/posts/99/comments', { text: 'Hi' })).body.code).toBe(
    'POST_NOT_FOUND',
  );
  const { body, headers } = await client.post(comments, { text: 'Second' });
  expect((await client.get(comments)).body).toEqual([body]);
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
  4: openEveryPage,
};

test('the tutorial works as printed', async () => {
  const cwd = await copyOfProject();
  const tutorial = fs.readFileSync(`${ROOT}/docs/your-own-app.md`, 'utf8');
  const checked = [];
  let step;
  for (const [, heading, file, language, code] of tutorial.matchAll(STEP)) {
    const lines = code?.trim().split('\n');
    if (heading) step = heading;
    else if (language === 'diff') applyEdit(`${cwd}/${file}`, code);
    else if (file) {
      fs.mkdirSync(path.dirname(`${cwd}/${file}`), { recursive: true });
      fs.writeFileSync(`${cwd}/${file}`, code, { flag: 'wx' });
    } else if (code.startsWith('curl')) {
      await withApp(cwd, async (client) => {
        for (const line of lines) {
          const answer = await shell(cwd, line.replace('localhost:3000', client.url));
          expect(answer.split(' ')[1], line).toBe(line.slice(-3));
        }
        await AFTER_STEP[step](client);
      });
      checked.push(step);
    } else for (const line of lines) await shell(cwd, line);
  }
  expect(checked).toEqual(Object.keys(AFTER_STEP));

  // Nothing in the tutorial asks for the trigger that notices changes in SQL.
  const pglite = await PGlite.create(`${cwd}/data/postgres`);
  const { rows } = await pglite.query(`UPDATE "Comment" SET text = 'Edited' RETURNING revision`);
  await pglite.close();
  expect(rows).toEqual([{ revision: 2 }]);
}, 900_000);
