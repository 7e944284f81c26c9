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
  expect(JSON.parse(await run(folder, [tool('jest'), '--json', 'app.test'])).numPassedTests).toBe(
    1,
  );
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

test("under Jest, .on(Error) misses Node's own errors, and .otherwise does not", async () => {
  save(
    'realm.spec.js',
    `const { advice, errorHandler } = require('faultline-advice');
    test('the limit', async () => {
      const advices = [advice({ name: 'a' }).on(Error, { status: 400 }).otherwise({ status: 409 })];
      const app = require('express')().get('/', () => require('fs').readFileSync('/no/file'));
      const server = app.use(errorHandler({ advices })).listen(0, '127.0.0.1');
      await require('events').once(server, 'listening');
      const { status } = await fetch('http://127.0.0.1:' + server.address().port);
      server.close();
      expect(status).toBe(409);
    });`,
  );
  expect(JSON.parse(await run(folder, [tool('jest'), '--json', 'realm'])).numPassedTests).toBe(1);
});

test.each([
  [
    'the oldest',
    ['typescript@5.4.2', 'express@4.18.0', '@types/express@4.17.21', '@types/node@20.11.0'],
  ],
  ['the newest', ['typescript@6', 'express@5', '@types/express@5', '@types/node@20']],
])(
  'with %s versions, lib es2020 and no skipLibCheck, it compiles and runs',
  async (_, packages) => {
    const cwd = scratchFolder();
    await run(cwd, ['npm', 'install', '--prefix', '.', '--no-audit', TARBALL, ...packages]);
    const compilerOptions = {
      strict: true,
      target: 'es2020',
      lib: ['es2020'],
      module: 'node16',
      types: ['node'],
    };
    fs.writeFileSync(`${cwd}/tsconfig.json`, JSON.stringify({ compilerOptions }));
    fs.writeFileSync(
      `${cwd}/app.ts`,
      `import express from 'express';
    import { advice, createServer, defaultReporter, errorHandler } from 'faultline-advice';
    const app: express.Application = express();
    app.get('/', () => { throw new RangeError(); });
    const advices = [advice({ name: 'a' }).on(RangeError, ({ name }) => ({ status: 400, message: name }))];
    app.use(errorHandler({ advices, reporters: [defaultReporter] }));
    const server = createServer(app).listen(0, '127.0.0.1', async () => {
      const url = 'http://127.0.0.1:' + (server.address() as { port: number }).port;
      for (const method of ['GET', 'PUT']) console.log((await fetch(url, { method })).status);
      process.exit();
    });`,
    );
    expect(await run(cwd, ['node_modules/.bin/tsc']).catch(({ stdout }) => stdout)).toBe('');
    expect(await run(cwd, [process.execPath, 'app.js'], { NO_COLOR: '1', FORCE_COLOR: '0' })).toBe(
      '400\n405',
    );
  },
  300_000,
);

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
