// The first connection: it waits for the server, and refuses at once what cannot work.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Logger } from 'pino';
import { causeChain, memberOf } from '../../advice/index.js';
import { StartupError } from '../../process/startup-error.js';
import { isConnectionFailure } from '../driver-errors.js';
import type { Migration } from '../migrations/files.js';
import { chooseSchema } from './choose-schema.js';

const PATIENCE_MS = 15_000;
const RETRY_MS = 500;
const ANSWER_TIMEOUT_MS = 5000;

interface ServerFacts {
  readonly schema: string | undefined;
  readonly connectionLimit: number | null;
  readonly encoding: string;
  readonly hasIcu: boolean;
  readonly isReadOnlyByDefault: boolean;
}

const FACTS = `SELECT
  (SELECT least(nullif(rolconnlimit, -1), nullif(datconnlimit, -1)) FROM pg_roles, pg_database
   WHERE rolname = session_user AND datname = current_database() AND NOT rolsuper) AS "connectionLimit",
  current_setting('server_encoding') AS encoding,
  EXISTS (SELECT FROM pg_collation WHERE collname = 'und-x-icu') AS "hasIcu",
  current_setting('default_transaction_read_only')::boolean AND NOT pg_is_in_recovery()
    AS "isReadOnlyByDefault"`;

/** What waiting will not mend, by the error's code or message. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [
    /no pg_hba\.conf entry|SSL required/,
    "Try sslmode=require in the URL, or allow this client in the server's rules.",
  ],
  [/does not support SSL/, 'Turn TLS on in the server, or put sslmode=disable in the URL.'],
  [
    /CERT|UNABLE_TO_VERIFY/,
    "Here every sslmode checks the certificate and its host name. Add sslrootcert=<its authority's file>, " +
      'or use sslmode=no-verify to encrypt without checking.',
  ],
  [/^28|SASL|authentication failed/, 'Check the user and password.'],
  [
    /^3D000|no such database|database .* does not exist/,
    'Create the database, or correct its name.',
  ],
  [/^42501/, 'Grant this role CONNECT on the database.'],
  [/statement pooling/, "Set the pooler's mode to transaction or session."],
  [/unsupported startup parameter/, 'Take that parameter out of the URL.'],
  [/too many connections for/, 'Stop what else uses them, or raise its CONNECTION LIMIT.'],
];

/** The server is starting, stopping or full, or a pooler cannot reach it yet. */
const MAY_PASS = /^(08|53|57)/;

export async function probe(
  connection: pg.ClientConfig,
  migrations: readonly Migration[],
  log: Logger,
): Promise<ServerFacts & { schema: string }> {
  const { host, port } = new pg.Client(connection);
  const refuse = (reason: string, cause?: unknown): never => {
    const message = `Cannot use the database at ${host}:${port} (DATABASE_URL): ${reason}`;
    throw new StartupError(message, { cause });
  };

  const deadline = Date.now() + PATIENCE_MS;
  for (let attempt = 0; ; attempt += 1) {
    const facts = await readFacts(connection, migrations).catch((cause: unknown) => {
      const [error] = causeChain(cause);
      const code = String(memberOf(error, 'code'));
      const reason = error.message || code;
      const remedy = REMEDIES.find(([pattern]) => pattern.test(`${code} ${reason}`))?.[1];
      const mayPass = !remedy && (MAY_PASS.test(code) || isConnectionFailure(error));
      if (mayPass && Date.now() < deadline) return undefined;
      return refuse(
        `${reason}. ${remedy ?? 'Check the address, and that the server is up.'}`,
        cause,
      );
    });
    if (facts) {
      const obstacle = obstacleIn(facts);
      if (obstacle) refuse(obstacle);
      return { ...facts, schema: facts.schema ?? refuse(NO_SCHEMA) };
    }
    if (attempt === 0) log.warn(`Waiting for the database at ${host}:${port}`);
    await sleep(RETRY_MS);
  }
}

async function readFacts(
  connection: pg.ClientConfig,
  migrations: readonly Migration[],
): Promise<ServerFacts | undefined> {
  const client = new pg.Client({ ...connection, query_timeout: ANSWER_TIMEOUT_MS });
  client.on('error', () => undefined);
  try {
    await client.connect();
    // In a transaction, which also finds a pooler that allows none.
    await client.query(
      'BEGIN; SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0',
    );
    const { rows } = await client.query<Omit<ServerFacts, 'schema'>>(FACTS);
    const schema = await chooseSchema(client, migrations);
    await client.query('COMMIT');
    return rows[0] && { ...rows[0], schema };
  } finally {
    await client.end();
  }
}

const NO_SCHEMA =
  'this role may not create tables. Run GRANT USAGE, CREATE ON SCHEMA public TO it.';

function obstacleIn({ encoding, hasIcu, isReadOnlyByDefault }: ServerFacts): string | undefined {
  if (encoding !== 'UTF8') {
    return `its encoding is ${encoding}. Create it with ENCODING 'UTF8' TEMPLATE template0.`;
  }
  if (!hasIcu) return 'it lacks the collation und-x-icu. Use a server that was built with ICU.';
  return isReadOnlyByDefault
    ? 'it is read-only. Set default_transaction_read_only to off for this role.'
    : undefined;
}
