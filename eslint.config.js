import { existsSync, readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const PRISMA = {
  regex: '^(@prisma/|@electric-sql/|pglite-|pg$|pg-)|/generated/',
  allowTypeImports: true,
  message: 'Only db/ and DAOs use Prisma. Other files may import its types.',
};
const EXPRESS = {
  regex: '^(express|node:http)$|/http/',
  message: 'Services, DAOs and db/ know nothing of HTTP.',
};
const DATABASE = {
  regex: '/db/(?!generated/|(paging|transactions|versions)\\.js$)',
  message: 'Only DAOs query the database.',
};
const DAOS = { regex: '\\.dao\\.js$', message: 'A controller calls a service, never a DAO.' };
const SERVICES = { regex: '\\.service\\.js$', message: 'Imports point down.' };
const CONTROLLERS = {
  regex: '\\.(controller|pages|feature)\\.js$',
  message: 'Imports point down.',
};
const KERNEL_INSIDES = {
  regex: '/advice/(?!index\\.js$)',
  message: 'The app uses the kernel as any other app would: through its index.',
};

/** The compiler reports an `OR` or a `NOT` before the spread, but not one after it. */
const LOST_VERSION = {
  selector: 'SpreadElement[argument.callee.name=atVersion] ~ Property[key.name=/^(OR|NOT)$/]',
  message: "This overwrites the version's condition. Write AND: atVersion(condition).",
};

/** Each may import only those before it. What is not named, such as a feature's folder, goes at `*`. */
const APP_ORDER = 'advice text errors process db http monitoring feature.ts * site app.ts main.ts';
const KERNEL_ORDER =
  'errors error-details.ts express-internals handlers resolve render report.ts http pipeline.ts * options.ts middleware error-handling.ts index.ts';

function pointingDown(folder, order) {
  const named = order.split(' ');
  const others = readdirSync(folder).filter((name) => !named.includes(name));
  const levels = named
    .map((name) => (name === '*' ? others : [name]).map((n) => `${folder}/${n}`))
    .filter((level) => level.length > 0);
  return levels.slice(0, -1).map((target, index) => {
    return { target, from: levels.slice(index + 1).flat(), message: 'Imports point down.' };
  });
}

function forbidImports(files, ...patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

/** The kernel reaches nothing above its folder, and no package but these. Express gives it types alone. */
function kernelImports(files, outside) {
  return forbidImports(
    files,
    { regex: outside, message: 'The kernel imports nothing of the app.' },
    {
      regex: '^(?!\\.|node:|(express|content-type|escape-html)$)',
      message: 'The kernel takes on no further packages.',
    },
    {
      regex: '^express$',
      allowTypeImports: true,
      message: "The kernel runs on its host's Express.",
    },
  );
}

export default defineConfig(
  globalIgnores(['**/dist', 'data', 'src/db/generated', 'public/vendor']),
  // The benchmark's types come from its own packages. CI always installs them.
  existsSync('bench/node_modules') ? [] : globalIgnores(['bench']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['public/**', 'test/**/browser/**', 'test/support/browser.ts'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['**/*.{ts,mts}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['{test,compat}/**/*.{ts,mts}'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: { '@typescript-eslint/explicit-function-return-type': 'off' },
  },

  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/ignore': ['node_modules', 'generated'],
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      'import-x/no-restricted-paths': [
        'error',
        { zones: [...pointingDown('src', APP_ORDER), ...pointingDown('src/advice', KERNEL_ORDER)] },
      ],
      'import-x/order': ['error', { alphabetize: { order: 'asc' } }],
    },
  },
  forbidImports(['src/**'], KERNEL_INSIDES, PRISMA),
  forbidImports(['src/**/*.{controller,pages}.ts'], KERNEL_INSIDES, PRISMA, DATABASE, DAOS),
  forbidImports(['src/**/*.service.ts'], KERNEL_INSIDES, PRISMA, DATABASE, EXPRESS, CONTROLLERS),
  forbidImports(
    ['src/**/*.{dao,seed}.ts', 'src/db/**'],
    KERNEL_INSIDES,
    EXPRESS,
    SERVICES,
    CONTROLLERS,
  ),
  kernelImports(['src/advice/*.ts'], '^\\.\\./'),
  kernelImports(['src/advice/*/*.ts'], '^\\.\\./\\.\\./'),
  { files: ['src/**/*.ts'], rules: { 'no-restricted-syntax': ['error', LOST_VERSION] } },
  {
    files: ['src/**/*.{controller,pages}.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        LOST_VERSION,
        { selector: 'TryStatement', message: 'Let it throw: a handler answers errors.' },
      ],
    },
  },
);
