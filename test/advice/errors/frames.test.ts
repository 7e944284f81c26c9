import fs from 'node:fs';
import vm from 'node:vm';
import stackParser from 'error-stack-parser';
import { describe, expect, test } from 'vitest';
import { locationsOf } from '../../../src/advice/index.js';
import { BROWSER } from '../../support/http.js';
import { adoptingApp } from '../../support/kernel.js';
import { scratchFolder } from '../../support/process.js';

const SECRET = 'hunter2';
const CHANGES = {
  'adds to the message': (error) => (error.message = `Failed: ${error.message}`),
  'replaces the message': (error) => (error.message = 'Failed'),
  'keeps its first line': (error) => (error.message = error.message.split('\n')[0]),
  'empties the message': (error) => (error.message = ''),
  'appends it to the stack': (error) => (error.stack += `\nCaused by: ${error.message}`),
  'changes nothing': () => undefined,
};

describe.each(Object.entries(CHANGES))('when an app reads the stack and then %s', (_, change) => {
  function errorFrom(input) {
    const error = new Error(input);
    expect(error.stack).toContain(input);
    change(error);
    return error;
  }

  test('the page shows the line that threw, and no file that the request names', async () => {
    const file = `${scratchFolder()}/private.txt`;
    fs.writeFileSync(file, SECRET);
    const app = await adoptingApp(
      (plain) => plain.get('/', (req, _res, next) => next(errorFrom(req.query.input))),
      { includeTrace: 'on-param' },
    );
    const input = encodeURIComponent(`x\n    at forged (${file}:1:1)`);
    const { text } = await app.get(`/?trace&input=${input}`, BROWSER);
    expect(text).toMatch(/<mark>[^<]*new Error\(input\)/);
    expect(text).not.toContain(SECRET);
  });

  test('a stack that was turned into text unobserved gives no location', () => {
    const before = Error.prepareStackTrace;
    Error.prepareStackTrace = undefined;
    const error = errorFrom('x\n    at forged (/private.txt:1:1)');
    Error.prepareStackTrace = before;
    expect(locationsOf(error)).toEqual([]);
  });
});

describe.each([
  'make()',
  '(() => make())()',
  'new (class Named { constructor() { return make(); } })()',
  '({ get value() { return make(); } }).value',
  '[1].map(function named() { return make(); })[0]',
  '(async () => { await (async () => { await null; throw make(); })(); })().catch((error) => error)',
])('the locations of %s', (code) => {
  async function framesIn(filename) {
    const make = 'const make = () => new Error();';
    const error = await vm.runInThisContext(`{ ${make}\n${code} }`, { filename });
    return { error, found: locationsOf(error).filter(({ file }) => file.startsWith('/app/')) };
  }

  test('are those that error-stack-parser finds in a plain path', async () => {
    const { error, found } = await framesIn('/app/main.js');
    const theirs = stackParser
      .parse(error)
      .filter(({ fileName }) => /\/app\/main.js$/.test(fileName));
    expect(found.length).toBeGreaterThan(1);
    expect(found.map(({ line, column }) => [line, column])).toEqual(
      theirs.map(({ lineNumber, columnNumber }) => [lineNumber, columnNumber]),
    );
  });

  test.each([
    ['/app/main (1)/a (b).js'],
    ['/app/(/x:1:2)/at y.js'],
    ['file:///app/main%20(1)/%23.js', '/app/main (1)/#.js'],
  ])('are the same in %s', async (filename, file = filename) => {
    const plain = (await framesIn('/app/main.js')).found;
    expect((await framesIn(filename)).found).toEqual(plain.map((place) => ({ ...place, file })));
  });
});
