import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrorsIn } from '../support/compile.js';
import { projectUsingKernel } from '../support/project.js';
import { run } from '../support/shell.js';

const RELEASE = `${import.meta.dirname}/7647803`;

test('a program written against 7647803 compiles and runs', async () => {
  const folder = projectUsingKernel();
  fs.copyFileSync(`${RELEASE}/program.mts`, `${folder}/program.mts`);
  const options = { noEmit: false, noImplicitOverride: true, exactOptionalPropertyTypes: true };
  expect(typeErrorsIn(`${folder}/program.mts`, options)).toEqual([]);
  expect(await run(folder, [process.execPath, 'program.mjs'])).toBe('The program still works.');
});

test('what guards 7647803 has not been edited', () => {
  const hash = createHash('sha256');
  for (const name of fs.readdirSync(RELEASE).sort())
    hash.update(fs.readFileSync(`${RELEASE}/${name}`));
  expect(hash.digest('hex')).toBe(
    '248d736d9860e39ac68aa8fafa0f905ff99036eed5f30503dab9bbb255f4abbd',
  );
});
