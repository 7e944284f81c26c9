import fs from 'node:fs';
import path from 'node:path';
import { version } from '../src/process/package-files.js';
import { ROOT } from '../test/support/process.js';
import { run } from '../test/support/shell.js';

export const TARBALL = `${ROOT}/faultline-advice-${version}.tgz`;

/** Installs the kernel's tarball in a project. The other packages are links to those installed here. */
export async function installKernel(folder, others) {
  fs.writeFileSync(`${folder}/package.json`, '{}');
  await run(folder, [
    'npm',
    'install',
    '--legacy-peer-deps',
    '--no-audit',
    '--prefer-offline',
    TARBALL,
  ]);
  for (const name of others) {
    const source = [`${ROOT}/compat`, ROOT]
      .map((top) => `${top}/node_modules/${name}`)
      .find(fs.existsSync);
    fs.mkdirSync(path.dirname(`${folder}/node_modules/${name}`), { recursive: true });
    fs.symlinkSync(source, `${folder}/node_modules/${name}`);
  }
}
