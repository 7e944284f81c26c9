import fs from 'node:fs';
import { ROOT, scratchFolder } from './process.js';

/** Someone else's project, with Faultline, Express and zod installed. */
export function projectUsingKernel() {
  const folder = scratchFolder();
  fs.mkdirSync(`${folder}/node_modules`);
  fs.symlinkSync(ROOT, `${folder}/node_modules/faultline`);
  for (const name of ['express', 'zod', '@types'])
    fs.symlinkSync(`${ROOT}/node_modules/${name}`, `${folder}/node_modules/${name}`);
  // The package of its own is the same code. compat/ tests the real tarball.
  const alias = `${folder}/node_modules/faultline-advice`;
  fs.mkdirSync(alias);
  fs.writeFileSync(`${alias}/package.json`, '{ "type": "module", "exports": "./index.js" }');
  for (const name of ['index.js', 'index.d.ts'])
    fs.writeFileSync(`${alias}/${name}`, "export * from 'faultline/advice';");
  return folder;
}

/** The first block of code under a heading of the kernel's guide. */
export function exampleUnder(heading) {
  const section = fs.readFileSync(`${ROOT}/docs/kernel.md`, 'utf8').split(`\n## ${heading}`)[1];
  const [, language, code] = /```(\w+)\n(.*?)```/s.exec(section);
  return { language, code };
}
