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

/** The blocks of code that follow a heading of the kernel's guide or reference. */
export function examplesUnder(heading) {
  const pages = ['kernel', 'kernel-reference'].map((name) =>
    fs.readFileSync(`${ROOT}/docs/${name}.md`, 'utf8'),
  );
  const blocks = pages
    .join('')
    .split(`## ${heading}`)[1]
    .matchAll(/```(\w+)\n(.*?)```/gs);
  return Array.from(blocks, ([, language, code]) => ({ language, code }));
}

export const exampleUnder = (heading) => examplesUnder(heading)[0];
