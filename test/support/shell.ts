import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { CLEAN_ENV } from './process.js';

/** What npm tells its scripts about this project must not steer an npm that runs elsewhere. */
const PROJECT_VARIABLE = /^npm_(package|lifecycle|command|config_(local_prefix|allow_scripts))/i;
const SHELL_ENV = Object.fromEntries(
  Object.entries(CLEAN_ENV).filter(([name]) => !PROJECT_VARIABLE.test(name)),
);

/** Runs a command to its end, and gives its standard output. */
export async function run(cwd, [file, ...args], env = {}) {
  const options = { cwd, env: { ...SHELL_ENV, ...env }, maxBuffer: 2 ** 26 };
  return (await promisify(execFile)(file, args, options)).stdout.trim();
}
