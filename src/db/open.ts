import path from 'node:path';
import type { Logger } from 'pino';
import type { Settings } from '../process/settings.js';
import type { Database } from './client.js';
import type { Seed } from './migrations/seed.js';
import { openPostgres } from './postgres.js';

/** Opens the database that the settings name, migrated and, if it is new, seeded. */
export async function openDatabase(
  settings: Settings,
  log: Logger,
  seeds: readonly Seed[],
): Promise<Database> {
  const { DATABASE_URL, DATA_DIR, SEED_DEMO_DATA } = settings;
  const options = { seeds: SEED_DEMO_DATA ? seeds : [], log };
  if (DATABASE_URL) return await openPostgres(DATABASE_URL, options);
  // Loaded on demand: with DATABASE_URL set, it would only take up memory.
  const { openEmbedded } = await import('./embedded.js');
  return await openEmbedded(path.resolve(DATA_DIR), options);
}
