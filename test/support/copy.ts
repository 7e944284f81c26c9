import fs from 'node:fs';
import { ROOT, scratchFolder } from './process.js';
import { run } from './shell.js';

function copyOf(names, folder) {
  for (const name of names) fs.cpSync(`${ROOT}/${name}`, `${folder}/${name}`, { recursive: true });
  fs.symlinkSync(`${ROOT}/node_modules`, `${folder}/node_modules`);
  return folder;
}

/** What the built app needs to run, in a folder that a test may change. */
export function copyOfBuild(folder = scratchFolder()) {
  return copyOf(['package.json', 'dist', 'src', 'prisma', 'views', 'public'], folder);
}

/** What a fresh clone has after `npm ci`, except that it is not built. */
export async function copyOfProject() {
  const files = await run(ROOT, ['git', 'ls-files', '--cached', '--others', '--exclude-standard']);
  const present = files.split('\n').filter((name) => fs.existsSync(`${ROOT}/${name}`));
  return copyOf(present, `${scratchFolder()}/project`);
}
