// What "What to edit" in docs/one-error.md says, carried out on one copy of the project.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { startBrowser } from '../support/browser.js';
import { copyOfProject } from '../support/copy.js';
import { BROWSER, PROBLEM } from '../support/http.js';
import { launch, ROOT } from '../support/process.js';
import { applyEdit, shell } from './follow.js';

const manual = fs.readFileSync(`${ROOT}/docs/one-error.md`, 'utf8').split('## What to edit')[1];
const openTab = await startBrowser();

function edit(file, change) {
  fs.writeFileSync(file, change(fs.readFileSync(file, 'utf8')));
}

test('a new error, another page for one, a new member and a 404 page of plain HTML all work', async () => {
  const cwd = await copyOfProject();
  const [, feature, view] = /a feature's own error.*?\]\(\.\.\/(.*?)\): add `(.*?)`/.exec(manual);
  edit(`${cwd}/${feature}`, (code) =>
    code.replace(/\.on\(errors\.PostNotFound, \{/, `$& ${view},`),
  );

  const [, newClass] = /`(class TagNotFound.*?)`/.exec(manual);
  edit(`${cwd}/src/posts/post.errors.ts`, (code) => `${code}\nexport ${newClass}\n`);
  edit(`${cwd}/src/app.ts`, (code) =>
    code
      .replace('import { postFeature', "import { TagNotFound } from './posts/post.errors.js';\n$&")
      .replace(
        'app.use(noIcon',
        "app.get('/tags/:id', (req) => { throw new TagNotFound('Tag', req.params.id); });\n$&",
      ),
  );

  for (const [, file, diff] of manual.matchAll(/Edit `(.*?)`:\n\n```diff\n(.*?)```/gs))
    applyEdit(`${cwd}/${file}`, diff);
  fs.writeFileSync(
    `${cwd}/views/errors/404.ejs`,
    `<link rel="icon" href="data:,"><style>h1 { color: rgb(1, 2, 3) }</style><h1 style="opacity: 0.5"><%= error.message %></h1>`,
  );
  await shell(cwd, `npx eslint ${feature} src/app.ts src/errors src/posts/post.errors.ts`);
  await shell(cwd, 'npm test -- openapi-examples');
  const client = await launch({}, { cwd, command: [process.execPath, 'dist/main.js'] }).ready();

  for (const accept of [{}, PROBLEM]) {
    expect((await client.get('/tags/7', accept)).body).toMatchObject({
      status: 404,
      code: 'NOT_FOUND',
      service: 'blog',
    });
  }
  const business = await client.get('/posts/999', BROWSER);
  expect(business).toMatchObject({ status: 404, view: 'business' });
  expect(business.text).toContain('<dt>Service</dt><dd>blog</dd>');
  const { schemas } = (await client.get('/openapi.json')).body.components;
  for (const { required } of [schemas.ErrorDetails, schemas.ProblemDetails])
    expect(required).toContain('service');

  const page = await openTab(client.url);
  await page.goto('/tags/7');
  const look =
    "(({ color, opacity }) => [color, opacity])(getComputedStyle(document.querySelector('h1')))";
  expect(await page.evaluate(look)).toEqual(['rgb(1, 2, 3)', '0.5']);
}, 400_000);

test('404.ejs names each tone and each picture', () => {
  const comment = fs.readFileSync(`${ROOT}/views/errors/404.ejs`, 'utf8').split('%>')[0];
  const tones = fs.readFileSync(`${ROOT}/public/site.css`, 'utf8').match(/(?<=\.tone-)\w+/g);
  const pictures = fs.readdirSync(`${ROOT}/views/art`).map((name) => name.replace('.ejs', ''));
  expect([...tones, ...pictures].filter((name) => !comment.includes(name))).toEqual([]);
});
