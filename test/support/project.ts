import fs from 'node:fs';
import { ROOT, scratchFolder } from './process.js';

/** Someone else's project, with Faultline, Express and zod installed. */
export function projectUsingKernel() {
  const folder = scratchFolder();
  fs.mkdirSync(`${folder}/node_modules`);
  fs.symlinkSync(ROOT, `${folder}/node_modules/faultline`);
  for (const name of ['express', 'zod', '@types'])
    fs.symlinkSync(`${ROOT}/node_modules/${name}`, `${folder}/node_modules/${name}`);
  return folder;
}
