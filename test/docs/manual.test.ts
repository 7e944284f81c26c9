import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../scripts/postgres-server.js';
import * as kernel from '../../src/advice/index.js';
import { catalogue, SETTING_NAMES } from '../../src/app.js';
import { typeErrorsIn } from '../support/compile.js';
import { BROWSER, clientFor, JSON_TYPE, PROBLEM } from '../support/http.js';
import { eventually, launch, ROOT } from '../support/process.js';
import { exampleUnder, projectUsingKernel } from '../support/project.js';

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const captures = (text, pattern) =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).join(' '));
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

test('the API page and the catalogue have the same codes and statuses', () => {
  const documented = captures(read('docs/api.md'), /^\| `([A-Z_]+)` +\| (\d+)/gm);
  expect(documented.sort(), 'Give each code one row in the table of docs/api.md').toEqual(
    catalogue.entries.map(({ code, status }) => `${code} ${status}`).sort(),
  );
});

test.each([
  ['docs/operations.md', /^\| `([A-Z_]+)` /gm],
  ['.env.example', /^([A-Z_]+)=/gm],
])('%s has every setting, and no other', (file, pattern) => {
  expect(captures(read(file), pattern).sort(), `Give each setting one line in ${file}`).toEqual(
    SETTING_NAMES.toSorted(),
  );
});

test('the kernel page names every export', () => {
  const page = read('docs/kernel-reference.md');
  expect(Object.keys(kernel).filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual(
    [],
  );
});

test.each([
  'README.md',
  'CHANGELOG.md',
  ...fs
    .readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
])('the links in %s lead to files, and to their headings', (file) => {
  const isSound = (link) => {
    const [name, anchor] = link.split('#');
    const target = name ? path.join(path.dirname(file), name) : file;
    if (!fs.existsSync(path.join(ROOT, target))) return false;
    return (
      !anchor ||
      captures(read(target), /^#+ (.*)/gm)
        .map(anchorOf)
        .includes(anchor)
    );
  };
  expect(captures(read(file), /\]\((?!http)([^)]+)/g).filter((link) => !isSound(link))).toEqual([]);
});

describe("the kernel guide's programs, as printed", () => {
  async function running(heading) {
    const { language, code } = exampleUnder(heading);
    const folder = projectUsingKernel();
    fs.writeFileSync(`${folder}/app.m${language}`, code);
    if (language === 'ts') expect(typeErrorsIn(`${folder}/app.mts`, { noEmit: false })).toEqual([]);
    const PORT = await freePort();
    launch({ PORT }, { command: [process.execPath, `${folder}/app.mjs`] });
    const client = clientFor(`http://127.0.0.1:${PORT}`);
    await eventually(() => client.get('/'));
    return client;
  }

  test('one line gives a plain app the whole contract', async () => {
    const client = await running('1.');
    expect((await client.get('/pets/7')).body).toEqual({
      ...JSON.parse(/```json\n(.*?)```/s.exec(read('docs/kernel.md'))[1]),
      timestamp: expect.any(String),
      requestId: expect.any(String),
    });
    expect((await client.get('/nope', PROBLEM)).body.type).toBe('/errors/ROUTE_NOT_FOUND');
    expect(await client.get('/nope', BROWSER)).toMatchObject({ status: 404, view: 'built-in' });
    expect(await client.post('/pets/1')).toMatchObject({
      status: 405,
      headers: { allow: 'GET, HEAD, OPTIONS' },
    });
  });

  test('an advice answers, and explains itself', async () => {
    const client = await running('2.');
    expect((await client.get('/order')).body).toMatchObject({
      status: 400,
      message: expect.stringContaining('item'),
    });
    expect((await client.get('/order?item=teapot&trace', BROWSER)).text).toMatch(
      /409.*<mark>[^<]*throw new SoldOut.*<mark>[^<]*\.on\(SoldOut/s,
    );
  });

  test('a Fault, a router and createServer do what is said of them', async () => {
    const client = await running('3.');
    expect((await client.post('/payments/7', { card: 'x' })).body.code).toBe('CARD_DECLINED');
    expect((await client.post('/payments/7', { card: 'x' }, BROWSER)).headers.location).toBe(
      '/cards',
    );
    expect((await client.post('/payments/7', {})).body.errors).toMatchObject([{ field: 'card' }]);
    expect((await client.post('/payments/x', {})).body.errors).toMatchObject([{ field: 'order' }]);
    const broken = await client.send('POST', '/payments/7', { body: '{', headers: JSON_TYPE });
    expect(broken.body.code).toBe('MALFORMED_BODY');
    expect((await client.raw('junk\r\n\r\n')).body.code).toBe('MALFORMED_REQUEST');
  });

  test('the controller compiles, and meets its advice', async () => {
    expect((await (await running('Controllers')).post('/payments')).body).toMatchObject({
      status: 503,
      wait: 30,
    });
  });
});
