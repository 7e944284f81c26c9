import fs from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { afterAll, inject } from 'vitest';
import { createDatabase } from '../../scripts/postgres-server.js';
import { adapterFor, openPGlite } from '../../src/db/embedded.js';
import { connectionTo } from '../../src/db/postgres/address.js';
import { createPool } from '../../src/db/postgres/pool.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { ROOT } from '../support/process.js';
import { run } from '../support/shell.js';

/** Puts a copy of src/db/ in the folder, with a client of its own for these models. */
export async function writeProject(folder, models) {
  const filter = (file) => !file.endsWith('generated');
  fs.cpSync(`${ROOT}/src/db`, `${folder}/src/db`, { recursive: true, filter });
  for (const name of ['node_modules', 'src/advice', 'src/errors', 'src/process'])
    fs.symlinkSync(`${ROOT}/${name}`, `${folder}/${name}`);
  const [settings] = /^generator[^]*?datasource[^}]*\}/.exec(
    fs.readFileSync(`${ROOT}/prisma/schema.prisma`, 'utf8'),
  );
  fs.mkdirSync(`${folder}/prisma`, { recursive: true });
  fs.writeFileSync(`${folder}/prisma/schema.prisma`, settings + models);
  fs.copyFileSync(`${ROOT}/prisma.config.ts`, `${folder}/prisma.config.ts`);
  const generate = [process.execPath, 'node_modules/prisma/build/index.js', 'generate'];
  await run(folder, generate, { CHECKPOINT_DISABLE: '1' });
}

async function adapters() {
  if (!inject('postgresUrl')) {
    const pglite = await openPGlite();
    afterAll(() => pglite.close());
    return () => adapterFor(pglite);
  }
  const connection = connectionTo(await createDatabase(inject('postgresUrl')));
  // With one connection, what is read next comes after any statement that was sent too late.
  return (size = 1) => {
    const pool = createPool({ connection, schema: 'public', size, timeoutMs: 2800 });
    return new PrismaPg(pool, { disposeExternalPool: true });
  };
}

/** Our `Database` and Prisma's own exports for these models, and a maker of adapters to one empty database. */
export async function projectWith(models, editCopy) {
  const folder = temporaryFolder();
  afterAll(() => removeFolder(folder));
  const [adapter] = await Promise.all([adapters(), writeProject(folder, models)]);
  editCopy?.(folder);
  const { Database } = await import(`${folder}/src/db/client.ts`);
  const { PrismaClient, Prisma } = await import(`${folder}/src/db/generated/client.ts`);
  return { Database, PrismaClient, Prisma, adapter };
}
