import fs from 'node:fs/promises';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { pino } from 'pino';
import { migrateEmbedded, openPGlite } from '../src/db/embedded.js';
import { packageFile } from '../src/process/package-files.js';
import { schemaEngine, WHOLE_SCHEMA } from './schema-engine.js';

/** Prisma cannot express a collation, and without one each server sorts text its own way. */
const TEXT_TYPE = /(?<=" +|SET DATA TYPE )(TEXT|VARCHAR\(\d+\))(?=[ ,;\n])/g;

/** The SQL that a database still needs to match the schema, after the migrations and then `first`. */
export async function missingSql(first = ''): Promise<string> {
  const content = await fs.readFile(packageFile('prisma/schema.prisma'), 'utf8');
  const files = [{ path: 'schema.prisma', content }];
  const pglite = await openPGlite();
  try {
    await migrateEmbedded(pglite, { log: pino({ level: 'silent' }) });
    await pglite.exec(first);
    const engine = await schemaEngine(new PrismaPGlite(pglite), [['schema.prisma', content]]);
    const { exitCode, stdout } = await engine.diff({
      from: { tag: 'schemaDatasource', files, configDir: packageFile('prisma') },
      to: { tag: 'schemaDatamodel', files },
      script: true,
      exitCode: true,
      filters: WHOLE_SCHEMA,
    });
    return exitCode === 0 ? '' : (stdout ?? '').replace(TEXT_TYPE, '$& COLLATE "und-x-icu"');
  } finally {
    await pglite.close();
  }
}
