import { PrismaPg } from '@prisma/adapter-pg';
import type { Logger } from 'pino';
import { Database } from './client.js';
import { readMigrations } from './migrations/files.js';
import { migrate, type MigrateOptions } from './migrations/migrate.js';
import { connectionTo } from './postgres/address.js';
import { createPool, type PoolOptions } from './postgres/pool.js';
import { probe } from './postgres/probe.js';

const POOL = { schema: 'public', size: 10, timeoutMs: 2800 };

function adapterFor(options: PoolOptions, log?: Logger): PrismaPg {
  return new PrismaPg(createPool(options), {
    schema: options.schema,
    disposeExternalPool: true,
    onPoolError: ({ message }) =>
      log?.warn({ reason: message }, 'An idle database connection was lost'),
  });
}

/** Opens no connection until the first query, and makes new ones after an outage. */
export function connectPostgres(url: string): Database {
  return new Database(adapterFor({ ...POOL, connection: connectionTo(url) }));
}

/** Each step has closed its connection before the next opens one, so a limit of one is enough. */
export async function openPostgres(url: string, options: MigrateOptions): Promise<Database> {
  const connection = connectionTo(url);
  const { schema, connectionLimit } = await probe(
    connection,
    await readMigrations(options.folder),
    options.log,
  );
  await migrate(
    adapterFor({ connection, schema, size: 1, timeoutMs: 0, setsEachTransaction: true }),
    options,
  );
  const size = Math.min(POOL.size, connectionLimit ?? Infinity);
  return new Database(adapterFor({ ...POOL, connection, schema, size }, options.log));
}
