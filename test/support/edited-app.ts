import fs from 'node:fs';
import { expect } from 'vitest';
import { removeFolder, temporaryFolder } from './folders.js';
import { ROOT } from './process.js';

/** The `createApp` of a copy of src/app.ts, with each piece of code put before the line that it names. */
export async function appEditedWith(insertions) {
  let source = fs.readFileSync(`${ROOT}/src/app.ts`, 'utf8');
  for (const [line, code] of Object.entries(insertions)) {
    expect(source).toContain(line);
    source = source.replace(line, () => `${code}\n${line}`);
  }
  const folder = temporaryFolder();
  fs.symlinkSync(`${ROOT}/node_modules`, `${folder}/node_modules`);
  const kernel = "import * as kernel from './advice/index.js';\n";
  fs.writeFileSync(
    `${folder}/app.ts`,
    (kernel + source).replaceAll("from './", `from '${ROOT}/src/`),
  );
  try {
    return (await import(`${folder}/app.ts`)).createApp;
  } finally {
    removeFolder(folder);
  }
}

/** Where middleware usually goes, and where routes do. */
export const [BEFORE_ROUTES, AFTER_ROUTES] = ['useViews(app', 'app.use(errors.end)'];
