import { defineConfig } from 'vitest/config';

/** These run on both databases. */
const THROUGH_THE_DATABASE = ['test/{posts,invoices,db,gallery,http,site}/**/*.test.ts'];

function project(name, include, setup) {
  const globalSetup = setup ? [`test/support/setup-${setup}.ts`] : [];
  return { test: { name, include, globalSetup, testTimeout: 90_000, hookTimeout: 90_000 } };
}

export default defineConfig({
  test: {
    projects: [
      project(
        'embedded',
        [...THROUGH_THE_DATABASE, 'test/*.test.ts', 'test/{advice,errors,embedded,release}/**/*.test.ts'],
        'embedded',
      ),
      project('postgres', [...THROUGH_THE_DATABASE, 'test/postgres/*.test.ts'], 'postgres'),
      project('browser', ['test/browser/*.test.ts'], 'embedded'),
      project('deploy', ['test/deploy/*.test.ts']),
    ],
  },
});
