import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { SHORT_LIVED } from './test/support/v8-flags.js';

/** Each of these folders has a command of its own. Any other folder, such as a feature's, is part of `npm test`. */
const SEPARATE = [
  'test/postgres/**',
  'test/{lifecycle,workflow,release,docs,deploy,compose}/**',
  'test/**/browser/**',
];
/** The rest of `npm test` also runs on a PostgreSQL server. */
const WITHOUT_A_SERVER = [
  'test/*.test.ts',
  'test/advice/**',
  'test/process/**',
  'test/monitoring/**',
];

function project(name, include, setup, exclude = []) {
  const globalSetup = setup ? [`test/support/setup-${setup}.ts`] : [];
  // A worker keeps its modules from file to file, since loading the app takes longer than most tests.
  const sharing = { isolate: false, maxWorkers: Math.min(availableParallelism() + 1, 4) };
  const timeouts = { testTimeout: 90_000, hookTimeout: 90_000 };
  return {
    test: { name, include, exclude, globalSetup, execArgv: SHORT_LIVED, ...sharing, ...timeouts },
  };
}

export default defineConfig({
  test: {
    projects: [
      project('embedded', ['test/**/*.test.ts'], 'embedded', SEPARATE),
      project('postgres', ['test/**/*.test.ts'], 'postgres', [
        ...SEPARATE.filter((folder) => !folder.includes('postgres')),
        ...WITHOUT_A_SERVER,
      ]),
      project('lifecycle-embedded', ['test/lifecycle/*.test.ts'], 'embedded'),
      project('lifecycle-postgres', ['test/lifecycle/durability.test.ts'], 'postgres'),
      project('workflow', ['test/workflow/*.test.ts']),
      project('docs', ['test/docs/*.test.ts']),
      project(
        'release-embedded',
        [
          'test/release/*/*.test.ts',
          'test/release/{binder,data,migrations,program,upgrading}.test.ts',
        ],
        'embedded',
      ),
      project('release-postgres', ['test/release/{data,side-by-side}.test.ts'], 'postgres'),
      project('browser', ['test/**/browser/*.test.ts'], 'embedded'),
      project('firefox', ['test/**/browser/firefox/*.test.ts'], 'embedded'),
      project('compose', ['test/compose/*.test.ts']),
      project('compat', ['compat/*.test.ts']),
      {
        ...project('express4', [
          'test/advice/*/*.test.ts',
          'test/advice/{report,error-handler}.test.ts',
        ]),
        resolve: {
          alias: { express: `${import.meta.dirname}/compat/node_modules/express4/index.js` },
        },
      },
      project('deploy', ['test/deploy/*.test.ts']),
    ],
  },
});
