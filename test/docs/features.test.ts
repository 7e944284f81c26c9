import { expect, test } from 'vitest';
import { ROOT } from '../support/process.js';
import { run } from '../support/shell.js';

test.each([
  ['gallery', 'galler|/demo'],
  ['invoices', 'invoice'],
])('outside its own folders, only app.ts names the feature %s', async (folder, pattern) => {
  const files = (
    await run(ROOT, ['git', 'grep', '-ilE', pattern, 'src', 'views', 'public', 'test'])
  ).split('\n');
  const isAllowed = new RegExp(`^\\w+/${folder}/|^test/(docs|release)/`);
  expect(files.filter((file) => !isAllowed.test(file))).toEqual(['src/app.ts']);
});
