import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { SHORT_LIVED } from './test/support/v8-flags.js';

/** These run on both databases. */
const THROUGH_THE_DATABASE = [
  'test/{posts,invoices,db,gallery,http,site}/**/*.test.ts',
  'test/process/listen.test.ts',
  'test/monitoring/{metrics,request-log}.test.ts',
];

function project(name, include, setup) {
  const globalSetup = setup ? [`test/support/setup-${setup}.ts`] : [];
  // A worker keeps its modules from file to file, since loading the app takes longer than most tests.
  const sharing = { isolate: false, maxWorkers: Math.min(availableParallelism() + 1, 4) };
  const timeouts = { testTimeout: 90_000, hookTimeout: 90_000 };
  return { test: { name, include, globalSetup, execArgv: SHORT_LIVED, ...sharing, ...timeouts } };
}

export default defineConfig({
  test: {
    projects: [
      project(
        'embedded',
        [
          ...THROUGH_THE_DATABASE,
          'test/*.test.ts',
          'test/{advice,embedded,monitoring,process}/**/*.test.ts',
        ],
        'embedded',
      ),
      project('postgres', [...THROUGH_THE_DATABASE, 'test/postgres/*.test.ts'], 'postgres'),
      project(
        'release-embedded',
        ['test/release/*/*.test.ts', 'test/release/{data,migrations,program}.test.ts'],
        'embedded',
      ),
      project('release-postgres', ['test/release/{data,side-by-side}.test.ts'], 'postgres'),
      project('browser', ['test/browser/*.test.ts'], 'embedded'),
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
