import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrorsIn } from '../support/compile.js';
import { projectUsingKernel } from '../support/project.js';
import { run } from '../support/shell.js';

const CHECKSUMS = {
  7647803: '248d736d9860e39ac68aa8fafa0f905ff99036eed5f30503dab9bbb255f4abbd',
  8670783: '933db1ecaa64cdf9e0c67edcf5cf9124582d5f9af56aaf43643d95f4edecee84',
  b91c296: '9d0c266a3a60e10943d2277007be466c3e8303918bf637b94161cb7930e64160',
  bb72ea5: '549515ae538599d062214c8aa86b8684c70a2606731017776051388617bc38a4',
  bf12ad9: '100f15f2fca2a07dcad5ca84a9240bfbc99ba3e9ffbe6c361d114ca783fb0349',
  a605fc5: 'd9c1caefd6eff8fc06aa2f83a00ea0d532f027f411259467c38d2bf427f61e6f',
  '3653ee3': '8dd8e63a3c3f7fb023453a54855578626bb42f1c1aa3dbc2797826a5b393941a',
};

test.each(Object.keys(CHECKSUMS))(
  'a program written against %s compiles and runs',
  async (release) => {
    const folder = projectUsingKernel();
    fs.copyFileSync(`${import.meta.dirname}/${release}/program.mts`, `${folder}/program.mts`);
    const options = { noEmit: false, noImplicitOverride: true, exactOptionalPropertyTypes: true };
    expect(typeErrorsIn(`${folder}/program.mts`, options)).toEqual([]);
    expect(await run(folder, [process.execPath, 'program.mjs'])).toBe('The program still works.');
  },
);

test.each(Object.entries(CHECKSUMS))('what guards %s has not been edited', (release, checksum) => {
  const folder = `${import.meta.dirname}/${release}`;
  const hash = createHash('sha256');
  for (const name of fs.readdirSync(folder).sort())
    hash.update(fs.readFileSync(`${folder}/${name}`));
  expect(hash.digest('hex')).toBe(checksum);
});
