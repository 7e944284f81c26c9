import type pg from 'pg';
import { parseIntoClientConfig } from 'pg-connection-string';
import { memberOf } from '../../advice/index.js';
import { StartupError } from '../../process/startup-error.js';

/** With the wait for an answer, this keeps a 503 under five seconds. */
const CONNECT_TIMEOUT_MS = 1500;

export function connectionTo(url: string): pg.ClientConfig {
  const given = parametersOf(url);
  return {
    application_name: 'faultline',
    ...given,
    connectionTimeoutMillis: connectTimeoutMs(memberOf(given, 'connect_timeout')),
    keepAlive: true,
  };
}

/** pg itself ignores `connect_timeout`. As in psql and Prisma, it is in seconds, and 0 is no limit. */
function connectTimeoutMs(seconds: unknown): number {
  if (!seconds) return CONNECT_TIMEOUT_MS;
  if (typeof seconds === 'string' && /^\d{1,6}$/.test(seconds)) return Number(seconds) * 1000;
  throw new StartupError('In DATABASE_URL, connect_timeout must be a whole number of seconds.');
}

function parametersOf(url: string): pg.ClientConfig {
  // pg takes these three for verify-full anyway, and says so in a page of warning.
  const plain = url.includes('uselibpqcompat=true')
    ? url
    : url.replace(/(?<=[?&]sslmode=)(prefer|require|verify-ca)\b/, 'verify-full');
  try {
    // psql takes a port with no host, for a socket. pg needs that as a parameter.
    return parseIntoClientConfig(plain.replace(/@:(\d+)(\/[^?]*)\??/, '@$2?port=$1&'));
  } catch (cause) {
    const [file, code] = [memberOf(cause, 'path'), memberOf(cause, 'code')];
    const problem =
      typeof file === 'string'
        ? `names the file ${file}, which cannot be read (${String(code)}). Correct its sslrootcert, sslcert or sslkey`
        : `cannot be read (${String(memberOf(cause, 'message'))}). Check its parameters, and write a % as %25`;
    throw new StartupError(`DATABASE_URL ${problem}.`, { cause });
  }
}
