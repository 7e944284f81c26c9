import fs from 'node:fs';
import { expect, test } from 'vitest';
import { version } from '../../src/process/package-files.js';
import { typeErrorsIn } from '../support/compile.js';
import { expectExamplesToOpen } from '../support/examples.js';
import { BROWSER } from '../support/http.js';
import { launch, ROOT, scratchFolder } from '../support/process.js';
import { run } from '../support/shell.js';

const SOURCES = {
  async tarball() {
    const folder = scratchFolder();
    await run(ROOT, ['npm', 'pack', '--pack-destination', folder]);
    return `${folder}/faultline-${version}.tgz`;
  },
  'git URL': () => `git+file://${ROOT}`,
};

const USES_THE_KERNEL = `
  import { advice } from 'faultline/advice';
  console.log(advice({ name: 'mine' }).name);`;

test.each(Object.keys(SOURCES))(
  'installed from its %s, npx faultline runs the whole app, and the kernel is a typed export',
  async (source) => {
    const cwd = scratchFolder();
    await run(cwd, ['npm', 'install', '--prefix', '.', '--no-audit', await SOURCES[source]()]);
    const npx = ['npx', '--offline', 'faultline'];
    expect(await run(cwd, [...npx, '--version'])).toBe(version);
    expect(await run(cwd, [...npx, '--help'])).toContain('Usage: faultline');

    const client = await launch({}, { command: npx, cwd }).ready();
    expect((await client.get('/api/posts')).body.totalElements).toBe(5);
    expect((await client.get('/api/posts/6', BROWSER)).view).toBe('404');
    await expectExamplesToOpen(client);
    expect((await client.get('/assets/swagger-ui-bundle.js')).status).toBe(200);
    expect(fs.existsSync(`${cwd}/data/postgres/PG_VERSION`)).toBe(true);

    // With these gone, the kernel could not load them if it tried.
    for (const name of ['@prisma', 'ejs', 'zod'])
      fs.renameSync(`${cwd}/node_modules/${name}`, `${cwd}/gone-${name}`);
    fs.writeFileSync(`${cwd}/mine.mjs`, USES_THE_KERNEL);
    expect(await run(cwd, [process.execPath, 'mine.mjs'])).toBe('mine');
    fs.writeFileSync(`${cwd}/mine.mts`, `${USES_THE_KERNEL} advice({ name: 1 });`);
    expect(typeErrorsIn(`${cwd}/mine.mts`, { typeRoots: [`${ROOT}/node_modules/@types`] })).toEqual(
      ["Type 'number' is not assignable to type 'string'."],
    );
  },
  900_000,
);
