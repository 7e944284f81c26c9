import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { freePort } from '../scripts/postgres-server.js';
import * as kernel from '../src/advice/index.js';
import { catalogue } from '../src/app.js';
import { SETTING_NAMES } from '../src/process/settings.js';
import { typeErrorsIn } from './support/compile.js';
import { BROWSER, clientFor, JSON_TYPE, PROBLEM } from './support/http.js';
import { eventually, launch, ROOT } from './support/process.js';
import { projectUsingKernel } from './support/project.js';

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const captures = (text, pattern) =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).join(' '));
const foldersIn = (folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

test('the API page and the catalogue have the same codes and statuses', () => {
  const documented = captures(read('docs/api.md'), /^\| `([A-Z_]+)` +\| (\d+)/gm);
  expect(documented.sort()).toEqual(
    catalogue.entries.map(({ code, status }) => `${code} ${status}`).sort(),
  );
});

test.each([
  ['docs/operations.md', /^\| `([A-Z_]+)` /gm],
  ['.env.example', /^([A-Z_]+)=/gm],
])('%s has every setting, and no other', (file, pattern) => {
  expect(captures(read(file), pattern).sort()).toEqual(SETTING_NAMES.toSorted());
});

test('the kernel page names every export', () => {
  const page = read('docs/kernel.md');
  expect(Object.keys(kernel).filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual(
    [],
  );
});

test('the architecture page has the folders of src/', () => {
  expect(captures(read('docs/architecture.md'), /^ {2}(\w+)\/ /gm).sort()).toEqual(
    foldersIn('src').sort(),
  );
});

test.each([
  'README.md',
  ...fs
    .readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
])('the links in %s lead to files', (file) => {
  const links = captures(read(file), /\]\((?!http|#)([^)#]+)/g);
  expect(links.filter((link) => !fs.existsSync(path.join(ROOT, path.dirname(file), link)))).toEqual(
    [],
  );
});

describe("the kernel page's examples, as printed", () => {
  /** Saves an example in someone else's project, which has Faultline and Express installed. */
  function saveExample(language, name) {
    const [code] = captures(
      read('docs/kernel.md'),
      new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'),
    );
    const folder = projectUsingKernel();
    fs.writeFileSync(`${folder}/${name}`, code);
    return { code, file: `${folder}/${name}` };
  }

  test('the first is ten lines, and gives a plain app the whole contract', async () => {
    const { code, file } = saveExample('js', 'app.mjs');
    expect(code.trim().split('\n').length).toBeLessThanOrEqual(10);
    const PORT = await freePort();
    launch({ PORT }, { command: [process.execPath, file] });
    const client = clientFor(`http://127.0.0.1:${PORT}`);
    await eventually(() => client.get('/'));

    expect((await client.post('/teapots')).body).toMatchObject({
      status: 409,
      message: 'There is one already.',
    });
    expect((await client.get('/nope', PROBLEM)).body.type).toBe('/errors/ROUTE_NOT_FOUND');
    expect(await client.get('/nope', BROWSER)).toMatchObject({ status: 404, view: 'built-in' });
    expect(await client.get('/teapots')).toMatchObject({
      status: 405,
      headers: { allow: 'OPTIONS, POST' },
    });
    expect(
      (await client.send('POST', '/teapots', { body: '{', headers: JSON_TYPE })).body.code,
    ).toBe('MALFORMED_BODY');
    expect((await client.raw('junk\r\n\r\n')).body.code).toBe('MALFORMED_REQUEST');
  });

  test('the second compiles', () => {
    expect(typeErrorsIn(saveExample('ts', 'app.mts').file)).toEqual([]);
  });
});
