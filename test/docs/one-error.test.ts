import fs from 'node:fs';
import { expect, test } from 'vitest';
import { BROWSER } from '../support/http.js';
import { eventually, launch, ROOT } from '../support/process.js';

const page = fs.readFileSync(`${ROOT}/docs/one-error.md`, 'utf8');
const blocksIn = (languages) => [
  ...page.matchAll(new RegExp(`\`\`\`(?:${languages})\n(.*?)\`\`\``, 'gs')),
];
const unindented = (text) => text.replace(/^ +/gm, '');

/** An excerpt is from the file that the last link before it names. */
const excerpts = blocksIn('ts|prisma').map(({ index, 1: code }) => [
  [...page.slice(0, index).matchAll(/\]\(\.\.\/([^)]+)\)/g)].at(-1)[1],
  code,
]);

test.each(excerpts)('the excerpt of %s is the real code', (file, code) => {
  expect(unindented(fs.readFileSync(`${ROOT}/${file}`, 'utf8'))).toContain(unindented(code));
});

test('the responses and the log line are those of the running app', async () => {
  const program = launch({});
  const client = await program.ready();
  const post = JSON.parse(/--json '(.*)'/.exec(page)[1]);
  const [body, line] = blocksIn('json').map(([, text]) => JSON.parse(text));
  const sameId = { 'x-request-id': body.requestId };

  expect((await client.post('/api/posts', post)).status).toBe(201);
  expect((await client.post('/api/posts', post, sameId)).body).toEqual({
    ...body,
    timestamp: expect.any(String),
  });
  await eventually(() =>
    expect(program.logs().filter(({ level }) => level > 30)).toMatchObject([line]),
  );
  const { status, view, text } = await client.post('/api/posts', post, BROWSER);
  expect([status, view]).toEqual([409, 'business']);
  expect(unindented(text)).toContain(blocksIn('html')[0][1]);
  expect((await client.get('/api/posts/99', BROWSER)).view).toBe('404');
});
