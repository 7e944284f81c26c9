import pg from 'pg';

export interface PoolOptions {
  readonly connection: pg.ClientConfig;
  readonly schema: string;
  readonly size: number;
  /** For one statement. 0 is no limit. */
  readonly timeoutMs: number;
}

/** How much longer a server gets that is too far gone to enforce the timeout itself. */
const SILENCE_MS = 400;
/** Errors after which the server hangs up. */
const FATAL = /^(08|57P|25P0[34])/;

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
  const { connection, size, timeoutMs } = options;
  const pool = new pg.Pool({
    ...connection,
    max: size,
    query_timeout: timeoutMs && timeoutMs + SILENCE_MS,
  });
  const takeClient = pool.connect.bind(pool);
  const begin = `BEGIN ISOLATION LEVEL READ COMMITTED; ${settingsQuery(options, 'transaction')}`;
  const behindPooler = new WeakMap<pg.PoolClient, boolean>();
  // A lost connection fails its next query. Unheard, this event would end the process instead.
  pool.on('connect', (client) => client.on('error', () => undefined));

  async function setUp(client: pg.PoolClient): Promise<boolean> {
    // A pooler greets each client with a process id of its own invention.
    const greetedWith = Number(Reflect.get(client, 'processID'));
    const { rowCount } = await client
      .query(`${settingsQuery(options, 'session')} AND pg_backend_pid() = ${greetedWith}`)
      .catch((error: unknown) => {
        client.release(true);
        throw error;
      });
    behindPooler.set(client, rowCount === 0);
    return rowCount === 0;
  }

  async function lease(): Promise<Lease> {
    const client = await takeClient();
    const isBehindPooler = behindPooler.get(client) ?? (await setUp(client));
    let broken: Error | undefined;
    return {
      isBehindPooler,
      async query(query) {
        // Else the ROLLBACK after a timeout would wait just as long again.
        if (broken) throw broken;
        const isBegin = query.text === 'BEGIN';
        try {
          return await client.query(isBehindPooler && isBegin ? { text: begin } : query);
        } catch (error) {
          // The pool's own rule would also drop a connection for each duplicate key.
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
