import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrorsIn } from '../support/compile.js';
import { projectUsingKernel } from '../support/project.js';
import { run } from '../support/shell.js';
import { LAST_RELEASE } from './releases.js';

const CHECKSUMS = {
  7647803: 'ad527f87bd0936aea1b66f23ed5693bb12f88da0f3279ce90213adb5cf3e93d2',
  8670783: '4a231ba512fff223108a253fd7bcbf06c018cf6d0fa862ecf5ddef08b63d9d11',
  '7b7f042': 'bf636155d8f96776a79760c467b92b1f989658ddcbfc1cc11fe93718261225ab',
};

test('a program written against the last release compiles and runs', async () => {
  const folder = projectUsingKernel();
  const program = `${import.meta.dirname}/${LAST_RELEASE}/program`;
  fs.cpSync(program, folder, { recursive: true });
  const parts = fs.readdirSync(program).map((name) => `./${name.replace('.mts', '.mjs')}`);
  fs.writeFileSync(`${folder}/all.mts`, parts.map((part) => `import '${part}';`).join('\n'));
  const options = { noEmit: false, noImplicitOverride: true, exactOptionalPropertyTypes: true };
  expect(typeErrorsIn(`${folder}/all.mts`, options)).toEqual([]);
  for (const part of parts)
    expect(await run(folder, [process.execPath, part]), part).toBe('The program still works.');
});

test.each(Object.entries(CHECKSUMS))('what guards %s has not been edited', (release, checksum) => {
  const folder = `${import.meta.dirname}/${release}`;
  const hash = createHash('sha256');
  for (const name of fs.readdirSync(folder, { recursive: true }).sort())
    if (name !== 'program') hash.update(fs.readFileSync(`${folder}/${name}`));
  expect(hash.digest('hex')).toBe(checksum);
});
