import { setTimeout as sleep } from 'node:timers/promises';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import type { Logger } from 'pino';
import { causeChain, memberOf } from '../advice/index.js';
import { DatabaseUnavailable } from '../errors/dao.errors.js';
import { StartupError } from '../process/startup-error.js';
import { Database } from './client.js';
import { sqlStateOf } from './driver-errors.js';
import { migrate } from './migrate.js';

const STARTUP_PATIENCE_MS = 15_000;
const RETRY_MS = 500;

/** Waiting for a connection and then for an answer must together stay under five seconds. */
const CONNECT_TIMEOUT_MS = 1500;
const STATEMENT_TIMEOUT_MS = 2800;
/** For a server too far gone to enforce the statement timeout. */
const ANSWER_TIMEOUT_MS = 3200;

const POOL_SIZE = 10;

/** A wrong password, user or database name, which waiting will not mend. */
const REFUSED_FOR_GOOD = /^(28...|3D000)$/;

function connection(url: string): pg.PoolConfig {
  // Prisma reads timestamps as UTC whatever their offset says, so the URL's options cannot undo this.
  const address = new URL(url);
  const options = `${address.searchParams.get('options') ?? ''} -c TimeZone=UTC`.trim();
  address.searchParams.delete('options');
  return {
    connectionString: address.href,
    options,
    application_name: 'faultline',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
  };
}

/** Opens no connection until the first query, and makes new ones after an outage. */
export function connectPostgres(url: string, onPoolError?: (error: Error) => void): Database {
  const pool: pg.PoolConfig = {
    ...connection(url),
    max: POOL_SIZE,
    statement_timeout: STATEMENT_TIMEOUT_MS,
    query_timeout: ANSWER_TIMEOUT_MS,
  };
  return new Database(new PrismaPg(pool, { onPoolError }));
}

export async function openPostgres(url: string, seed: boolean, log: Logger): Promise<Database> {
  const db = connectPostgres(url, (error) => {
    log.warn({ reason: error.message }, 'An idle database connection was lost');
  });
  try {
    await waitUntilReachable(db, new URL(url).host, log);
    await migrateOverOneConnection(url, seed);
    return db;
  } catch (error) {
    await db.close();
    throw error;
  }
}

async function waitUntilReachable(db: Database, host: string, log: Logger): Promise<void> {
  const deadline = Date.now() + STARTUP_PATIENCE_MS;
  for (let attempt = 0; ; attempt += 1) {
    try {
      await db.ping();
      return;
    } catch (cause) {
      const mayRecover =
        cause instanceof DatabaseUnavailable && !REFUSED_FOR_GOOD.test(sqlStateOf(cause) ?? '');
      if (!mayRecover || Date.now() > deadline) {
        const message = `Cannot use the database at ${host} (DATABASE_URL): ${reasonFor(cause)}`;
        throw new StartupError(message, { cause });
      }
      if (attempt === 0) log.warn(`Waiting for the database at ${host}`);
      await sleep(RETRY_MS);
    }
  }
}

/** The driver's own words, without what Prisma wraps them in. */
function reasonFor(thrown: unknown): string {
  const [outer, driver = outer] = causeChain(thrown);
  const words = /Message: `(.*)`/s.exec(driver.message)?.[1];
  const code = memberOf(driver, 'code');
  return words ?? (typeof code === 'string' ? code : driver.message);
}

async function migrateOverOneConnection(url: string, seed: boolean): Promise<void> {
  const pool = new pg.Pool(connection(url));
  const client = await pool.connect();
  // A lost connection fails the next query. Unheard, this event would end the process instead.
  client.on('error', () => undefined);
  // The adapter takes only a pool, and a pool would leave the transaction after any error.
  pool.query = client.query.bind(client);
  try {
    await migrate(
      { adapter: new PrismaPg(pool), exec: (script) => client.query(script) },
      { seed },
    );
  } finally {
    client.release(true);
    await pool.end();
  }
}
