import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { BROWSER } from '../support/http.js';
import { eventually, launch, ROOT, scratchFolder } from '../support/process.js';
import { run } from '../support/shell.js';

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

/** Runs the first curl command of a page, as printed. */
async function curlOf(text, client) {
  const [command] = /^curl (?:.*\\\n)?.*/m.exec(text);
  return JSON.parse(await run(ROOT, ['sh', '-c', command.replace('localhost:3000', client.url)]));
}

const shownIn = (text) => ({
  ...JSON.parse(/```json\n(.*?)```/s.exec(text)[1]),
  timestamp: expect.any(String),
  requestId: expect.any(String),
});

test('the responses and the JSON log are those of the running app', async () => {
  const program = launch({});
  const client = await program.ready();
  expect(await curlOf(page, client)).toEqual(shownIn(page));
  await eventually(() =>
    expect(program.logs().filter(({ level }) => level > 30)).toMatchObject([
      {
        level: 40,
        msg: 'POST /api/posts 409 POST_TITLE_TAKEN',
        causes: [
          { type: 'PostTitleTaken', layer: 'service', at: 'PostService.create' },
          { type: 'DuplicateKey', layer: 'dao', at: 'PostDao.insert' },
          { type: 'PrismaClientKnownRequestError', code: 'P2002' },
        ],
      },
    ]),
  );
  const post = JSON.parse(/--json '(.*)'/.exec(page)[1]);
  const { status, view, text } = await client.post('/api/posts', post, BROWSER);
  expect([status, view]).toEqual([409, 'business']);
  expect(unindented(text)).toContain(blocksIn('html')[0][1]);
  expect((await client.get('/api/posts/99', BROWSER)).view).toBe('404');
});

test('under npm start, a terminal shows the entry that the page does', async () => {
  const command = ['script', '-qec', 'npm start', '/dev/null'];
  const program = launch({ DATA_DIR: scratchFolder() }, { command, cwd: ROOT });
  const client = await program.ready();
  await curlOf(page, client);
  await client.get('/api/posts/999');
  const steady = (text) =>
    stripVTControlCharacters(text).replace(/\r|\[[\d:.]+\] | \(\d+ ms, [\w-]+\)/g, '');
  const withoutCause = 'WARN: GET /api/posts/999 404 POST_NOT_FOUND from the service\n';
  await eventually(() =>
    expect(steady(program.output())).toContain(steady(blocksIn('text')[0][1]) + withoutCause),
  );
  expect(program.output().match(/causes/g)).toHaveLength(1);
  program.stdin.write('\x03');
  await program.exited;
});

test('a terminal shows the stack of a failed handler or template with a line for each frame', async () => {
  const command = ['script', '-qec', 'npm start', '/dev/null'];
  const program = launch({ DATA_DIR: scratchFolder() }, { command, cwd: ROOT });
  const client = await program.ready();
  await client.get('/demo/handlers/throws');
  await client.get('/demo/responses/template', BROWSER);
  await eventually(() => expect(program.output()).toContain('page renderer'));
  program.stdin.write('\x03');
  await program.exited;
  expect(program.output()).toMatch(/^ +at \S*buggyHandler /m);
  expect(program.output()).not.toMatch(/\\n +at /);
});

test('the examples of the README, this page, the API page and /docs do not spoil each other', async () => {
  const client = await launch({}).ready();
  const readme = fs.readFileSync(`${ROOT}/README.md`, 'utf8');
  const api = fs.readFileSync(`${ROOT}/docs/api.md`, 'utf8');
  const { paths, components } = (await client.get('/openapi.json')).body;
  async function tryOut(name, path) {
    const fields = Object.entries(components.schemas[`${name}Input`].properties);
    const sample = Object.fromEntries(fields.map(([field, { example }]) => [field, example]));
    const { example } = paths[`${path}/{id}`].put.requestBody.content['application/json'];
    expect((await client.post(path, sample)).status).toBe(201);
    expect((await client.put(`${path}/1`, example)).status).toBe(200);
  }

  expect(await curlOf(page, client)).toEqual(shownIn(page));
  expect(await curlOf(api, client)).toHaveProperty('id');
  await tryOut('Post', '/api/posts');
  await tryOut('Invoice', '/api/invoices');
  expect(await curlOf(page, client)).toEqual(shownIn(page));
  expect(await curlOf(readme, client)).toEqual(shownIn(readme));
});
