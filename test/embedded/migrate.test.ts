import { PGlite } from '@electric-sql/pglite';
import { afterAll, afterEach, expect, test } from 'vitest';
import { sessionOn } from '../../src/db/embedded.js';
import { migrate } from '../../src/db/migrate.js';

const pglite = await PGlite.create();
afterEach(() => pglite.exec('ROLLBACK'));
afterAll(() => pglite.close());

test('a migration that fails is named, with the real reason', async () => {
  const exec = (script) => pglite.exec(script.replace('und-x-icu', 'misspelt'));
  await expect(migrate({ ...sessionOn(pglite), exec }, { seed: true })).rejects.toThrow(
    /_posts_and_invoices failed: collation "misspelt"/,
  );
});

test('a migration that was edited after it ran stops the start', async () => {
  await migrate(sessionOn(pglite), { seed: false });
  await pglite.exec("UPDATE _prisma_migrations SET checksum = 'of another script'");
  await expect(migrate(sessionOn(pglite), { seed: false })).rejects.toThrow(
    'was edited after it ran',
  );
});
