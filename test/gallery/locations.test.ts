import fs from 'node:fs';
import { expect, test } from 'vitest';
import { copyOfBuild } from '../support/copy.js';
import { scratchDatabase } from '../support/database.js';
import { BROWSER } from '../support/http.js';
import { launch, scratchFolder } from '../support/process.js';

async function pageIn(folder, flags = [], scenario = 'dao/database') {
  const cwd = copyOfBuild(`${scratchFolder()}/${folder}`);
  fs.symlinkSync('an editor has this open', `${cwd}/src/.#app.ts`);
  const env = await scratchDatabase();
  const program = launch(env, { cwd, command: [process.execPath, ...flags, 'dist/main.js'] });
  return (await (await program.ready()).get(`/demo/explain/${scenario}`, BROWSER)).text;
}

test('the source lines are found in any folder', async () => {
  expect(await pageIn('faultline-main (1) #é %20')).toMatch(
    /The line that threw.*The handler that won/s,
  );
});

test('where no location is known, nothing false is said of the handler', async () => {
  const text = await pageIn('plain', ['--stack-trace-limit=0']);
  expect(text).toContain('global.on(DataAccessError)');
  expect(text).not.toMatch(/No handler (answered|matched)/);
});

test("an editor's lock among the sources does not hide a declaration", async () => {
  expect(await pageIn('plain', [], 'contracts/invariant')).toContain('so its declaration did');
});
