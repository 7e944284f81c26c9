// Compares prisma/schema.prisma with what the migrations build when a start applies them.
//   npm run db:check              fails if they differ
//   npm run db:migration <name>   writes the difference as a new migration
import fs from 'node:fs/promises';
import path from 'node:path';
import { createInterface } from 'node:readline/promises';
import pg from 'pg';
import { MIGRATIONS_FOLDER, readMigrations } from '../src/db/migrations/files.js';
import { StartupError } from '../src/process/startup-error.js';
import { risksIn } from './data-loss.js';
import { missingSql } from './schema-diff.js';

const IS_TERMINAL = process.stdin.isTTY && process.stdout.isTTY;

function stop(message: string): never {
  console.error(message);
  process.exit(1);
}

async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface(process.stdin, process.stdout);
  // Ctrl-C and Ctrl-D close it with no answer.
  const giveUp = (): never => stop('\nNothing was written.');
  terminal.once('close', giveUp);
  const answer = await terminal.question(`${question} [y/N] `);
  terminal.off('close', giveUp).close();
  return /^y(es)?$/i.test(answer.trim());
}

/** Offers each likely rename. The rest of the SQL is then worked out again, with those columns renamed. */
async function withRenames(sql: string): Promise<string> {
  let renaming = '';
  for (const rename of (await risksIn(sql)).renames) {
    const table = pg.escapeIdentifier(rename.table);
    const [from, to] = [pg.escapeIdentifier(rename.from), pg.escapeIdentifier(rename.to)];
    if (await confirm(`${table} loses ${from} and gains ${to}. Rename it, and keep its values?`)) {
      renaming += `-- RenameColumn\nALTER TABLE ${table} RENAME COLUMN ${from} TO ${to};\n\n`;
    }
  }
  return renaming ? renaming + (await missingSql(renaming)) : sql;
}

/** Says which data may be lost, and on a terminal asks. Gives the same words as an SQL comment. */
async function warnOfLosses(sql: string): Promise<string> {
  const { losses, remedies } = await risksIn(sql);
  if (losses.length === 0) return '';
  const lines = [
    'WARNING: this migration may lose data.',
    ...losses.map((loss) => `  ${loss}`),
    ...remedies,
  ];
  console.log(lines.join('\n'));
  if (IS_TERMINAL && !(await confirm('Write it anyway?'))) stop('Nothing was written.');
  return `${lines.map((line) => `-- ${line}\n`).join('')}\n`;
}

async function write(name: string, sql: string): Promise<void> {
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14));
  // Migrations run in the order of their names, and this machine's clock may be behind the last one.
  const stamp = Math.max(now, ...(await readMigrations()).map((last) => parseInt(last.name) + 1));
  const file = path.join(MIGRATIONS_FOLDER, `${stamp}_${name}`, 'migration.sql');
  await fs.mkdir(path.dirname(file));
  await fs.writeFile(file, sql);
  console.log(`Wrote ${path.relative('.', file)}`);
  console.log(
    'Read it now: the next start applies it. npm run dev restarts when you save a source file, or press Enter there.',
  );
}

const [name = ''] = process.argv.slice(2);
if (!/^(--check|\w+)$/.test(name))
  stop('Name the migration with letters, digits and _, as in: npm run db:migration add_summary');

const missing = await missingSql().catch((error: unknown) => {
  if (error instanceof StartupError) stop(error.message);
  throw error;
});
if (missing === '') {
  console.log('The schema and the migrations agree.');
} else if (name === '--check') {
  stop(`The schema has changes that no migration makes:\n\n${missing}`);
} else {
  const sql = IS_TERMINAL ? await withRenames(missing) : missing;
  await write(name, (await warnOfLosses(sql)) + sql);
}
