import fs from 'node:fs';
import { expect, test } from 'vitest';
import { advice, StatusError } from '../../../src/advice/index.js';
import { BROWSER } from '../../support/http.js';
import { answerTo } from '../../support/kernel.js';
import { scratchFolder } from '../../support/process.js';

function pageWith(templates) {
  const views = scratchFolder();
  fs.mkdirSync(`${views}/errors`);
  for (const [name, source] of Object.entries(templates)) {
    fs.writeFileSync(`${views}/errors/${name}.ejs`, source);
  }
  const global = advice({ name: 'global', model: { help: 'shared' } }).otherwise({
    view: 'named',
    model: { own: 'mine' },
  });
  const setUp = (app) => app.set('views', views).set('view engine', 'ejs');
  return answerTo(new StatusError(409, 'Taken.'), { setUp, advices: [global] }, BROWSER);
}

const ORDER = ['named', '409', '4xx', 'error', 'built-in'];

test.each(ORDER)('the first view that exists is used: %s', async (expected) => {
  const present = ORDER.slice(ORDER.indexOf(expected), -1);
  const page = await pageWith(
    Object.fromEntries(present.map((name) => [name, `<body data-view="${name}">`])),
  );
  expect([page.status, page.view, page.failure.mishaps]).toEqual([409, expected, []]);
  expect(page.failure.missingView).toBe(expected === 'named' ? undefined : 'named');
});

test("a view gets its name, the error, the shared model and the handler's", async () => {
  const { text } = await pageWith({ named: '<%= [view, status, error.message, help, own] %>' });
  expect(text).toBe('named,409,Taken.,shared,mine');
});

test.each(['<%= missing.member %>', '<% if ( %>', '<%- include("nope") %>'])(
  'the broken template %s falls back to the built-in page, with the same status',
  async (source) => {
    const { status, view, failure } = await pageWith({ named: source, error: 'fine' });
    expect([status, view, failure.mishaps[0].source]).toEqual([409, 'built-in', 'page renderer']);
  },
);
