// Compares prisma/schema.prisma with what the migrations build when a start applies them.
//   npm run db:check              fails if they differ
//   npm run db:migration <name>   writes the difference as a new migration
import fs from 'node:fs/promises';
import path from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { pino } from 'pino';
import { migrateEmbedded } from '../src/db/embedded.js';
import { MIGRATIONS_FOLDER, readMigrations } from '../src/db/migrations/files.js';
import { packageFile } from '../src/process/package-files.js';
import { StartupError } from '../src/process/startup-error.js';
import { schemaEngine, WHOLE_SCHEMA } from './schema-engine.js';

/** Prisma cannot express a collation, and without one each server sorts text its own way. */
const TEXT_TYPE = /(?<=" +|SET DATA TYPE )(TEXT|VARCHAR\(\d+\))(?=[ ,;\n])/g;

/** The SQL that would bring the migrated database in line with the schema, if any is needed. */
async function missingSql(): Promise<string | undefined> {
  const content = await fs.readFile(packageFile('prisma/schema.prisma'), 'utf8');
  const files = [{ path: 'schema.prisma', content }];
  const pglite = await PGlite.create();
  try {
    await migrateEmbedded(pglite, { log: pino({ level: 'silent' }) });
    const engine = await schemaEngine(new PrismaPGlite(pglite), [['schema.prisma', content]]);
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: packageFile('prisma') },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: WHOLE_SCHEMA,
    });
    return exitCode === 0 ? undefined : (stdout ?? '');
  } finally {
    await pglite.close();
  }
}

function stop(message: string): never {
  console.error(message);
  process.exit(1);
}

const [name = ''] = process.argv.slice(2);
if (!/^(--check|\w+)$/.test(name))
  stop('Name the migration with letters, digits and _, as in: npm run db:migration add_summary');

const sql = await missingSql().catch((error: unknown) => {
  if (error instanceof StartupError) stop(error.message);
  throw error;
});
if (sql === undefined) {
  console.log('The schema and the migrations agree.');
} else if (name === '--check') {
  stop(`The schema has changes that no migration makes:\n\n${sql}`);
} else {
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14));
  // Migrations run in the order of their names, and this machine's clock may be behind the last one.
  const stamp = Math.max(now, ...(await readMigrations()).map((last) => parseInt(last.name) + 1));
  const file = path.join(MIGRATIONS_FOLDER, `${stamp}_${name}`, 'migration.sql');
  await fs.mkdir(path.dirname(file));
  await fs.writeFile(file, sql.replace(TEXT_TYPE, '$& COLLATE "und-x-icu"'));
  console.log(`Wrote ${path.relative('.', file)}`);
  console.log(
    'Read it, and then restart the app to apply it. Under npm run dev, press Enter there.',
  );
}
