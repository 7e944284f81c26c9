// Generates the Prisma client and compiles src/ into dist/, unless dist/ is up to date.
// Plain JavaScript, so that `npm start` also works where only runtime packages are installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const STAMP = 'dist/.built-from';
const GENERATED = path.join('src', 'db', 'generated');
const CONFIGURATION = ['package.json', 'tsconfig.json', 'tsconfig.build.json'];

/** @returns {string} */
function fingerprint() {
  const sources = fs
    .readdirSync('src', { recursive: true, encoding: 'utf8' })
    // An editor's lock, such as `.#app.ts`, is a link to nothing.
    .filter((file) => !path.basename(file).startsWith('.'))
    .map((file) => path.join('src', file))
    .filter((file) => file.endsWith('.ts') && !file.startsWith(GENERATED));
  const hash = createHash('sha256');
  for (const file of [...CONFIGURATION, 'prisma/schema.prisma', ...sources.sort()]) {
    hash.update(file).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

/**
 * @param {string} script
 * @param {string[]} args
 * @returns {void}
 */
function run(script, args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], {
    encoding: 'utf8',
    env: { ...process.env, CHECKPOINT_DISABLE: '1' },
  });
  if (status === 0) return;
  console.error(stdout + stderr);
  process.exit(1);
}

/** @returns {void} */
function generateClient() {
  // With NODE_ENV=production, npm leaves out the packages that a build needs.
  if (!fs.existsSync('node_modules/@types/express')) {
    console.error('Faultline needs its development packages to build. Run npm ci --include=dev');
    process.exit(1);
  }
  run('node_modules/prisma/build/index.js', ['generate']);
}

const current = fingerprint();
// For a new migration and for `npm run dev`, when the code may not have caught up with the schema.
if (process.argv.includes('--client-only')) generateClient();
else if (!fs.existsSync(STAMP) || fs.readFileSync(STAMP, 'utf8') !== current) {
  generateClient();
  console.error('Building Faultline…');
  fs.rmSync('dist', { recursive: true, force: true });
  run('node_modules/typescript/bin/tsc', ['--project', 'tsconfig.build.json']);
  fs.chmodSync('dist/main.js', 0o755);
  fs.writeFileSync(STAMP, current);
}
