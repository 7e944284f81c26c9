import fs from 'node:fs';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';
import { freePort } from '../scripts/postgres-server.js';
import * as kernel from '../src/advice/index.js';
import { typeErrorsIn } from '../test/support/compile.js';
import { removeFolder, temporaryFolder } from '../test/support/folders.js';
import { BROWSER, clientFor } from '../test/support/http.js';
import { eventually, launch, ROOT, scratchFolder } from '../test/support/process.js';
import { run } from '../test/support/shell.js';
import { installKernel, TARBALL } from './project.js';

const folder = temporaryFolder();
afterAll(() => removeFolder(folder));
await installKernel(folder, [
  'express',
  '@types/express',
  '@types/node',
  'valibot',
  'arktype',
  'zod',
]);

const tool = (name) => `${ROOT}/compat/node_modules/.bin/${name}`;
function save(name, code) {
  fs.writeFileSync(`${folder}/${name}`, code);
  return `${folder}/${name}`;
}

test('it adds at most 8 packages and 1.5 MB', async () => {
  const bare = scratchFolder();
  await installKernel(bare, []);
  const { packages } = JSON.parse(fs.readFileSync(`${bare}/package-lock.json`));
  expect(Object.keys(packages).filter(Boolean).length).toBeLessThanOrEqual(8);
  expect(parseInt(await run(bare, ['du', '-sk', 'node_modules']))).toBeLessThan(1500);
});

test('its documents link only to each other', () => {
  const installed = `${folder}/node_modules/faultline-advice`;
  const links = fs
    .readdirSync(installed)
    .filter((name) => name.endsWith('.md'))
    .flatMap((name) => [
      ...fs.readFileSync(`${installed}/${name}`, 'utf8').matchAll(/\]\((?!http|#)([^)#]+)/g),
    ])
    .map(([, link]) => link);
  expect(links).toContain('kernel-reference.md');
  expect(links.filter((link) => !fs.existsSync(`${installed}/${link}`))).toEqual([]);
});

test('publint and arethetypeswrong find nothing', async () => {
  expect(await run(folder, [tool('publint'), 'run', '--strict', TARBALL])).toContain('All good');
  expect(await run(folder, [tool('attw'), TARBALL])).toContain('No problems found');
});

test('import and require give every export, from one copy', async () => {
  const code = `import * as imported from 'faultline-advice';
    import { createRequire } from 'node:module';
    const required = createRequire(import.meta.url)('faultline-advice');
    console.log(JSON.stringify(Object.keys(required).filter((name) => imported[name] === required[name])));`;
  const names = JSON.parse(await run(folder, [process.execPath, save('both.mjs', code)]));
  expect(names.sort()).toEqual(Object.keys(kernel).sort());
});

test('it works under Jest, with traces on', async () => {
  save(
    'app.test.js',
    `const { errorHandler } = require('faultline-advice');
    test('a page', async () => {
      const app = require('express')().get('/', () => require('fs').readFileSync('/no/file'));
      const server = app.use(errorHandler({ includeTrace: 'always', reporters: [] })).listen(0, '127.0.0.1');
      await require('events').once(server, 'listening');
      const response = await fetch('http://127.0.0.1:' + server.address().port, { headers: { accept: 'text/html' } });
      server.close();
      expect(await response.text()).toMatch(/ENOENT.*app\\.test\\.js/s);
    });`,
  );
  expect(JSON.parse(await run(folder, [tool('jest'), '--json'])).numPassedTests).toBe(1);
});

test.each([
  ['Node10', 'CommonJS', 'ts'],
  ['Node16', 'Node16', 'cts'],
  ['Node16', 'Node16', 'mts'],
  ['Bundler', 'ESNext', 'ts'],
])('its types resolve under %s (%s, .%s)', (resolution, module, extension) => {
  const code = `import express from 'express';
    import { advice, errorHandler } from 'faultline-advice';
    express().use(errorHandler({ advices: [advice({ name: 1 })] }));`;
  const options = {
    module: ts.ModuleKind[module],
    moduleResolution: ts.ModuleResolutionKind[resolution],
    ignoreDeprecations: '6.0',
  };
  expect(typeErrorsIn(save(`typed.${extension}`, code), options)).toEqual([
    "Type 'number' is not assignable to type 'string'.",
  ]);
});

test('validate takes the types of valibot and arktype', () => {
  const code = `import { type } from 'arktype';
    import { validate, validateAsync } from 'faultline-advice';
    import * as v from 'valibot';
    export const a: number = validate(type({ n: 'number' }), {}).n;
    export const b: string = await validateAsync(v.pipeAsync(v.string()), '');
    export const c: string = validate(v.object({ n: v.number() }), {}).n;`;
  expect(typeErrorsIn(save('schemas.mts', code))).toEqual([
    "Type 'number' is not assignable to type 'string'.",
  ]);
});

test('an app from express-generator keeps its error.pug, when one line replaces its handlers', async () => {
  const cwd = scratchFolder();
  await run(cwd, [
    process.execPath,
    `${ROOT}/compat/node_modules/express-generator/bin/express-cli.js`,
    '--view=pug',
    '.',
  ]);
  await installKernel(cwd, ['express', 'pug', 'http-errors']);
  const generated = fs.readFileSync(`${cwd}/app.js`, 'utf8');
  const adopted = generated.replace(/.*(cookieParser|logger).*/g, '').replace(
    /\/\/ catch 404.*/s,
    `app.use(require('faultline-advice').errorHandler({ includeTrace: 'on-param' }));
      app.listen(process.env.PORT, '127.0.0.1');`,
  );
  fs.writeFileSync(`${cwd}/app.js`, adopted);
  const PORT = await freePort();
  launch({ PORT }, { cwd, command: [process.execPath, 'app.js'] });
  const client = clientFor(`http://127.0.0.1:${PORT}`);
  expect((await eventually(() => client.get('/nope', BROWSER))).text).toMatch(
    /<title>404 Not Found<.*<h1>There is nothing at this address.<\/h1><h2>404<\/h2><pre><\/pre>/,
  );
  expect((await client.get('/nope?trace', BROWSER)).text).toContain('<pre>RouteNotFound: ');
});
