import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });

test.each([
  ['src/posts/post.controller.ts', "import './post.dao.js';"],
  ['src/posts/post.pages.ts', "import '../db/client.js';"],
  ['src/posts/post.controller.ts', 'try { Date.now(); } catch { Date.now(); }'],
  ['src/posts/post.service.ts', "import 'express';"],
  ['src/posts/post.service.ts', "import '@prisma/client';"],
  ['src/posts/post.dao.ts', "import './post.service.js';"],
  ['src/posts/post.dao.ts', "import 'express';"],
  ['src/posts/post.dao.ts', 'export const where = { ...atVersion(), NOT: {} };'],
  ['src/monitoring/health.ts', "import '../db/generated/client.js';"],
  ['src/app.ts', "import './advice/pipeline.js';"],
  ['src/advice/pipeline.ts', "import '../settings.js';"],
  ['src/advice/render/views.ts', "import '../../settings.js';"],
  ['src/advice/render/views.ts', "import 'ejs';"],
])('the linter refuses, in %s: %s', async (filePath, code) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContainEqual(
    expect.stringMatching(/^no-restricted-/),
  );
});

test.each([
  ['src/advice/errors/fault.ts', './system-errors.js', 'InternalError', 'no-cycle'],
  ['src/advice/handlers/answer.ts', './handlers.js', 'Handler', 'no-cycle'],
  ['src/advice/resolve/scope.ts', '../render/details.js', 'Policies', 'no-restricted-paths'],
  ['src/process/env-file.ts', '../http/binding/body.js', 'Body', 'no-restricted-paths'],
  ['src/errors/catalogue.ts', '../feature.js', 'Feature', 'no-restricted-paths'],
])('in %s, a type from %s (%s) breaks the rule %s', async (filePath, source, name, rule) => {
  const code = `import type { ${name} } from '${source}';\nexport type Mine = ${name};`;
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(`import-x/${rule}`);
});

test.each(['posts/post.router.ts', 'posts/post.controller.ts', 'posts/post.service.ts'])(
  "src/%s may import Prisma's types, and none of its values",
  async (file) => {
    async function rulesBrokenBy(keyword) {
      const code = `${keyword} { Prisma } from '../db/generated/client.js';\nexport type Mine = typeof Prisma;`;
      const [{ messages }] = await eslint.lintText(code, { filePath: `src/${file}` });
      return messages.map(({ ruleId }) => ruleId);
    }
    expect(await rulesBrokenBy('import type')).toEqual([]);
    expect(await rulesBrokenBy('import')).toEqual(['no-restricted-imports']);
  },
);
