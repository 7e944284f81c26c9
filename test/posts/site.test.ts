import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { BROWSER } from '../support/http.js';

const app = await startApp({ SUPPORT_EMAIL: 'help@example.com' });

test('the home page links to the blog, which shows the support address', async () => {
  expect((await app.get('/')).text).toContain('href="/posts"');
  expect(await app.get('/posts', BROWSER)).toMatchObject({
    status: 200,
    text: expect.stringContaining('mailto:help@example.com'),
  });
});

test('the page for a wrong id gives the next step, status, time, path and request id', async () => {
  const { text, headers } = await app.get('/api/posts/x', BROWSER);
  for (const part of ['What to do next', '<dd>400 ', '<dd>/api/posts/x<', headers['x-request-id']])
    expect(text).toContain(part);
  expect(text).toMatch(/<time [^>]*>\d{4}-[^<]* UTC</);
});

test('shared code may not import a feature', async () => {
  const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });
  const code = "export type { PostNotFound } from '../posts/post.errors.js';";
  const [{ messages }] = await eslint.lintText(code, { filePath: 'src/errors/catalogue.ts' });
  expect(messages.map(({ ruleId }) => ruleId)).toContain('import-x/no-restricted-paths');
});
