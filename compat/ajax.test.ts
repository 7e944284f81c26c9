// The examples of docs/ajax.md, as printed, in a browser.
import fs from 'node:fs';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { click, fill, shown, startBrowser } from '../test/support/browser.js';
import { copyOfProject } from '../test/support/copy.js';
import { serve } from '../test/support/http.js';
import { eventually, launch, ROOT } from '../test/support/process.js';
import { aPost } from '../test/support/samples.js';
import { run } from '../test/support/shell.js';

const MANUAL = fs.readFileSync(`${ROOT}/docs/ajax.md`, 'utf8');
const FILES = Object.fromEntries(
  Array.from(MANUAL.matchAll(/Create `(.*?)`:\n\n```\w+\n(.*?)```/gs), (match) => match.slice(1)),
);
const LIBRARIES = [
  'jquery/dist/jquery.min.js',
  'axios/dist/axios.min.js',
  'htmx.org/dist/htmx.min.js',
];
const openTab = await startBrowser();

async function projectWithExamples() {
  const cwd = await copyOfProject();
  for (const folder of ['ajax', 'vendor'])
    fs.mkdirSync(`${cwd}/public/${folder}`, { recursive: true });
  for (const [file, code] of Object.entries(FILES)) fs.writeFileSync(`${cwd}/${file}`, code);
  for (const file of LIBRARIES)
    fs.copyFileSync(
      `${ROOT}/compat/node_modules/${file}`,
      `${cwd}/public/vendor/${file.split('/').at(-1)}`,
    );
  return cwd;
}

/** Makes the page use this library, in the two steps that the manual gives. */
function useLibrary(cwd, name) {
  const tag = /`(<script src=.*?)`/.exec(MANUAL)[1].replace('jquery', name);
  const [html, script] = ['public/ajax/new.html', 'public/ajax/page.js'];
  fs.writeFileSync(`${cwd}/${html}`, FILES[html].replace('<script', `${tag}<script`));
  fs.writeFileSync(`${cwd}/${script}`, FILES[script].replace('with-fetch', `with-${name}`));
}

async function checkSaving(page, client) {
  await page.goto(/<http:\/\/localhost:3000(.*?)>/.exec(MANUAL)[1]);
  async function save(values, message) {
    await fill(page, values);
    await click(page, 'Save');
    await expect.poll(() => shown(page, 'output'), { timeout: 10_000 }).toContain(message);
    return page.locator('.fault').allTextContents();
  }
  const taken = (await client.post('/api/posts', aPost())).body.title;
  expect(await save({ Title: taken }, '2 values')).toEqual([
    '',
    'Description is required.',
    'Content is required.',
  ]);
  await page.screenshot({ path: 'screenshots/ajax.png' });
  expect(await save({ Description: 'D', Content: 'C' }, 'Another post')).toEqual([
    expect.stringContaining('Another post'),
    '',
    '',
  ]);
  const { title } = aPost();
  await page.route('**/api/posts', (route) => route.abort(), { times: 1 });
  await save({ Title: title }, 'We cannot tell');
  expect(await save({}, 'Saved.')).toEqual(['', '', '']);
  expect((await client.get('/api/posts?sortDir=desc')).body.content[0].title).toBe(title);
}

async function checkEditing(page) {
  const outcomes =
    await page.evaluate(`import('/assets/ajax/edit.js').then(async ({ load, update }) => {
    const path = '/api/posts/1';
    const [mine, theirs] = [await load(path), await load(path)];
    return [await update(path, theirs), await update(path, theirs), await update(path, mine)];
  })`);
  expect(outcomes).toEqual([
    undefined,
    undefined,
    { message: 'Someone else has changed this post.' },
  ]);
}

async function checkHtmx(page) {
  await page.addScriptTag({ url: '/assets/vendor/htmx.min.js' });
  const before = await shown(page, 'main');
  const body = await page.evaluate(`new Promise((resolve) => {
    addEventListener('htmx:responseError', (event) => resolve(event.detail.xhr.responseText));
    htmx.ajax('GET', '/posts/999', 'main');
  })`);
  expect([JSON.parse(body).code, await shown(page, 'main')]).toEqual(['POST_NOT_FOUND', before]);
}

/** Another origin, which serves the example with the API's whole address. */
async function frontEnd(apiUrl) {
  const server = await serve(
    http.createServer((req, res) => {
      const code = FILES['public/ajax/with-fetch.js'].replace('/api/', `${apiUrl()}/api/`);
      res.setHeader('Content-Type', req.url === '/' ? 'text/html' : 'text/javascript');
      res.end(req.url === '/' ? '<h1>Front end</h1>' : code);
    }),
  );
  onTestFinished(server.close);
  async function saveNothing() {
    const page = await openTab('http://127.0.0.1:', { expected: /CORS/ });
    await page.goto(server.url);
    return page.evaluate(
      "import('/save.js').then(({ save }) => save({})).then(({ code }) => code, String)",
    );
  }
  return { url: server.url, saveNothing };
}

test('each example works', async () => {
  const cwd = await projectWithExamples();
  fs.cpSync(`${ROOT}/dist`, `${cwd}/dist`, { recursive: true });
  const [allowed, other] = [await frontEnd(() => client.url), await frontEnd(() => client.url)];
  const setting = /```ini\n(.*)/.exec(MANUAL)[1].replace('http://localhost:5173', allowed.url);
  fs.writeFileSync(`${cwd}/.env`, setting);
  const program = launch({}, { cwd, command: [process.execPath, 'dist/main.js'] });
  const client = await program.ready();
  const page = await openTab(client.url, { expected: /Response Status Error Code 404/ });

  await checkSaving(page, client);
  await checkEditing(page);
  for (const [name, remove] of [
    [
      'jquery',
      "Promise.resolve(jQuery.ajax({ url: '/api/posts/2', method: 'DELETE', dataType: 'json' }))",
    ],
    ['axios', "axios.delete('/api/posts/3').then(({ data }) => data)"],
  ]) {
    useLibrary(cwd, name);
    await checkSaving(page, client);
    expect(await page.evaluate(remove)).toBe('Post entity deleted successfully.');
  }
  await checkHtmx(page);

  expect(await allowed.saveNothing()).toBe('VALIDATION_FAILED');
  expect(await other.saveNothing()).toContain('Failed to fetch');
  await eventually(() =>
    expect(program.output()).toContain(`${other.url} is not in ALLOWED_ORIGINS`),
  );
});

test('the examples pass the checks, which skip the libraries', async () => {
  const cwd = await projectWithExamples();
  await run(cwd, [process.execPath, 'scripts/build.js', '--client-only']);
  const checks = 'npx eslint public && npx prettier --check public && npm run typecheck';
  await expect(run(cwd, ['sh', '-c', checks])).resolves.toContain('All matched files use Prettier');
}, 300_000);
