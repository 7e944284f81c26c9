import fs from 'node:fs';
import { expect, test } from 'vitest';
import { copyOfProject } from '../support/copy.js';
import { launch } from '../support/process.js';
import { run } from '../support/shell.js';

test('npm run dev starts despite a type error, and npm start does not', async () => {
  const cwd = await copyOfProject();
  fs.appendFileSync(`${cwd}/src/app.ts`, "export const wrong: number = 'text';\n");
  fs.symlinkSync('an editor has this open', `${cwd}/src/.#app.ts`);
  const client = await launch({}, { cwd, command: ['npm', 'run', 'dev'] }).ready();
  expect((await client.get('/readyz')).status).toBe(200);
  await expect(run(cwd, ['npm', 'start'])).rejects.toThrow('TS2322');
});

test('npm ci with NODE_ENV=production says what to run instead', async () => {
  const cwd = await copyOfProject();
  fs.unlinkSync(`${cwd}/node_modules`);
  const install = run(cwd, ['npm', 'ci', '--prefer-offline'], { NODE_ENV: 'production' });
  const { stderr } = await install.catch((error) => error);
  expect(stderr).toContain('Run npm ci --include=dev');
  expect(stderr).not.toMatch(/error TS/);
}, 300_000);
