import fs from 'node:fs';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { copyOfBuild } from '../support/copy.js';
import { scratchDatabase } from '../support/database.js';
import { BROWSER } from '../support/http.js';
import { launch, scratchFolder } from '../support/process.js';
import { expectWellFormedError } from '../support/error-response.js';

const app = await startApp();

test.each([
  'nope.css',
  '..%2Fpackage.json',
  '../package.json',
  'a%00b',
  'site.css/',
  'site.css/x',
  '.',
  'x'.repeat(300),
])('/assets/%s is a 404', async (name) => {
  expectWellFormedError(await app.get(`/assets/${name}`), 'ROUTE_NOT_FOUND');
  expect((await app.get(`/assets/${name}`, BROWSER)).view).toBe('404');
});

test('an unchanged asset is not sent twice', async () => {
  const { headers } = await app.get('/assets/site.css');
  expect(headers).toMatchObject({
    'content-type': 'text/css; charset=utf-8',
    'cache-control': 'no-cache',
  });
  expect((await app.get('/assets/site.css', { 'if-none-match': headers.etag })).status).toBe(304);
});

test('a part can be asked for, and the errors of file sending are in our format', async () => {
  const { status, text } = await app.get('/assets/mark.svg', { range: 'bytes=0-3' });
  expect([status, text]).toEqual([206, '<svg']);
  const beyond = await app.get('/assets/mark.svg', { range: 'bytes=9999999-' });
  expectWellFormedError(beyond, 'RANGE_NOT_SATISFIABLE');
  expect(beyond.headers['content-range']).toMatch(/^bytes \*\/\d+$/);
  const changed = await app.get('/assets/mark.svg', { 'if-match': '"other"' });
  expectWellFormedError(changed, 'PRECONDITION_FAILED');
});

test('a file that is added while the app runs is served, and a dangling link stops nothing', async () => {
  const cwd = copyOfBuild(`${scratchFolder()}/.hidden folder`);
  fs.symlinkSync('nobody@nowhere', `${cwd}/public/.#site.css`);
  const env = await scratchDatabase();
  const client = await launch(env, { cwd, command: [process.execPath, 'dist/main.js'] }).ready();
  fs.writeFileSync(`${cwd}/public/é 100%.txt`, 'New');
  expect((await client.get('/assets/%C3%A9%20100%25.txt')).text).toBe('New');
  expectWellFormedError(await client.get('/assets/.%23site.css'), 'ROUTE_NOT_FOUND');
});
