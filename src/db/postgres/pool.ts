import pg from 'pg';
import { memberOf } from '../../advice/index.js';
import { noteUniqueColumns } from '../unique-columns.js';

export interface PoolOptions {
  readonly connection: pg.ClientConfig;
  readonly schema: string;
  readonly size: number;
  /** For one statement. 0 is no limit. */
  readonly timeoutMs: number;
  /** Works as behind a pooler, even with none. For migrating, which resets a connection's settings. */
  readonly setsEachTransaction?: boolean;
}

/** A frozen server cannot enforce the timeout, so we give up by ourselves this much later. */
const SILENCE_MS = 400;
/** Errors after which the server hangs up. */
const FATAL = /^(08|57P|25P0[34])/;

const READ_ONLY = '25006';
/** After a failover, the address may soon lead to the primary again. Only a new connection finds out. */
const STANDBY_LIFETIME_MS = 1000;

/** Whatever a server, database or role has for its defaults, our statements run under these. */
function settingsQuery(
  { schema, timeoutMs }: PoolOptions,
  scope: 'session' | 'transaction',
): string {
  const settings = {
    // Prisma reads and writes times as ISO text, and ignores the offset.
    TimeZone: 'UTC',
    DateStyle: 'ISO, MDY',
    search_path: pg.escapeIdentifier(schema),
    standard_conforming_strings: 'on',
    default_transaction_isolation: 'read committed',
    statement_timeout: String(timeoutMs),
    lock_timeout: '0',
    transaction_timeout: '0',
    idle_session_timeout: '0',
    // So that an instance which has frozen does not keep its locks.
    idle_in_transaction_session_timeout: '30s',
  };
  const rows = Object.entries(settings).map(
    ([name, value]) => `('${name}', ${pg.escapeLiteral(value)})`,
  );
  // Older servers lack some of them. A commit that is not waited for could be lost after its 200.
  return `SELECT set_config(name, value, ${String(scope === 'transaction')})
    FROM (VALUES ${rows.join()},
      ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'))
    ) ours (name, value) WHERE current_setting(name, true) IS NOT NULL`;
}

interface Session {
  readonly isBehindPooler: boolean;
  readonly isReadOnly: boolean;
  readonly openedAt: number;
}

interface Lease {
  readonly isBehindPooler: boolean;
  readonly query: (query: pg.QueryConfig) => Promise<pg.QueryResult>;
  readonly release: () => void;
}

/**
 * A pool whose every statement runs under our settings. A direct connection is set up once. Through a
 * pooler nothing outlasts a transaction, so each statement gets one that begins by setting them.
 */
export function createPool(options: PoolOptions): pg.Pool {
  const { connection, size, timeoutMs, setsEachTransaction = false } = options;
  const pool = new pg.Pool({
    ...connection,
    max: size,
    query_timeout: timeoutMs && timeoutMs + SILENCE_MS,
  });
  const takeClient = pool.connect.bind(pool);
  const begin = `BEGIN ISOLATION LEVEL READ COMMITTED; ${settingsQuery(options, 'transaction')}`;
  const sessions = new WeakMap<pg.PoolClient, Session>();
  let lastReadOnlyErrorAt = 0;
  // A lost connection fails its next query. Unheard, this event would end the process instead.
  pool.on('connect', (client) => client.on('error', () => undefined));

  async function setUp(client: pg.PoolClient): Promise<Session> {
    // A pooler greets each client with a process id of its own invention.
    const greetedWith = Number(Reflect.get(client, 'processID'));
    try {
      const { rows } = await client.query<{ pid: number; isReadOnly: boolean }>(
        `SELECT pg_backend_pid() AS pid, current_setting('transaction_read_only')::boolean AS "isReadOnly"`,
      );
      const isBehindPooler = setsEachTransaction || rows[0]?.pid !== greetedWith;
      if (!isBehindPooler) await client.query(settingsQuery(options, 'session'));
      const session = {
        isBehindPooler,
        isReadOnly: rows[0]?.isReadOnly === true,
        openedAt: performance.now(),
      };
      sessions.set(client, session);
      return session;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  /** Under steady traffic no connection is ever idle, so one to a standby would be kept for ever. */
  function mayLeadToStandby({ isReadOnly, openedAt }: Session): boolean {
    return isReadOnly
      ? performance.now() - openedAt > STANDBY_LIFETIME_MS
      : openedAt < lastReadOnlyErrorAt;
  }

  async function lease(): Promise<Lease> {
    const client = await takeClient();
    const session = sessions.get(client);
    if (session && mayLeadToStandby(session)) {
      client.release(true);
      return await lease();
    }
    const { isBehindPooler } = session ?? (await setUp(client));
    let broken: Error | undefined;
    return {
      isBehindPooler,
      async query(query) {
        // Without this, the ROLLBACK after a timeout would wait just as long again.
        if (broken) throw broken;
        const isBegin = query.text === 'BEGIN';
        try {
          return await client.query(isBehindPooler && isBegin ? { text: begin } : query);
        } catch (error) {
          if (memberOf(error, 'code') === READ_ONLY) lastReadOnlyErrorAt = performance.now();
          if (error instanceof pg.DatabaseError) noteUniqueColumns(error);
          // pg's pool drops a connection after any error. After one such as a duplicate key, we keep it.
          const isSound = error instanceof pg.DatabaseError && !FATAL.test(error.code ?? '');
          if (!isSound || isBegin) broken = error as Error;
          throw error;
        }
      },
      release() {
        client.release(broken);
      },
    };
  }

  async function query(statement: pg.QueryConfig): Promise<pg.QueryResult> {
    const { isBehindPooler, query: run, release } = await lease();
    try {
      return await (isBehindPooler ? inTransaction(run, statement) : run(statement));
    } finally {
      release();
    }
  }

  /** Prisma's adapter calls this for a transaction. It adds a listener, of which we have no need. */
  async function connect(): Promise<object> {
    const { query, release } = await lease();
    const ignore = (): void => undefined;
    return { query, release, on: ignore, removeListener: ignore };
  }

  return Object.assign(pool, { query, connect });
}

async function inTransaction(
  run: Lease['query'],
  statement: pg.QueryConfig,
): Promise<pg.QueryResult> {
  try {
    await run({ text: 'BEGIN' });
    return await run(statement);
  } finally {
    // After a failure, the server takes this for ROLLBACK.
    await run({ text: 'COMMIT' });
  }
}
