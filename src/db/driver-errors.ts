import type { Error as DriverReport } from '@prisma/driver-adapter-utils';
import { causeChain, memberOf } from '../advice/index.js';
import {
  DataAccessError,
  DatabaseUnavailable,
  NumberOutOfRange,
  RecordMissing,
  RelatedRecordMissing,
  RelationViolated,
} from '../errors/dao.errors.js';
import { integrityViolation } from './integrity-errors.js';

const RECORD_MISSING = 'P2025';
export const TRANSACTION_OVER = 'P2028';
export const ALREADY_ENDED = 'The transaction had already ended.';

/** By SQLSTATE, or by Prisma's code where Prisma refuses the write itself. */
const REFUSALS: Readonly<Record<string, typeof DataAccessError>> = {
  '22003': NumberOutOfRange,
  P2014: RelationViolated,
  P2017: RelatedRecordMissing,
  P2018: RelatedRecordMissing,
};

/** Lost connections, exhausted resources, shutdowns and timeouts, lost races, a read-only standby. */
const UNAVAILABLE_SQLSTATE = /^(08...|53...|57...|55P03|25006|25P03|40001|40P01)$/;
const UNAVAILABLE_KINDS = new Set<DriverReport['kind']>([
  'AuthenticationFailed',
  'ConnectionClosed',
  'DatabaseAccessDenied',
  'DatabaseDoesNotExist',
  'DatabaseNotReachable',
  'SocketTimeout',
  'TlsConnectionError',
]);
const NETWORK_CODE =
  /^E(CONN(REFUSED|RESET|ABORTED)|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)(UNREACH|DOWN)|ADDRNOTAVAIL|NOENT)$/;
/** pg reports these as plain errors, with no code. */
const CONNECTION_MESSAGE =
  /^(Connection terminated|Query read timeout|timeout (exceeded|expired)|Client has encountered a connection error)/;

/** Prisma stamps its version on all that a query throws. A failed BEGIN or COMMIT gets no stamp. */
export function isDriverError(thrown: unknown): boolean {
  const [error] = causeChain(thrown);
  if (memberOf(error, 'clientVersion') ?? driverReportIn(error)) return true;
  // A missing file has the same code as a missing socket, but also a path.
  return isConnectionFailure(error) && !memberOf(error, 'path');
}

/** The one place where what Prisma and its drivers throw becomes a data-access error. */
export function translateDriverError(cause: unknown): DataAccessError {
  const chain = causeChain(cause);
  const report = driverReportIn(chain[0]);
  const violation = report && integrityViolation(report, cause);
  if (violation) return violation;
  if (memberOf(chain[0], 'code') === RECORD_MISSING) {
    return new RecordMissing('No row met the conditions of the query.', { cause });
  }
  if (memberOf(chain[0], 'code') === TRANSACTION_OVER) {
    return new DatabaseUnavailable(whyOver(chain[0]), { cause });
  }
  const remedy = migrationRemedy(cause);
  if (remedy)
    return new DataAccessError(`A query failed: ${reasonOf(cause)}. ${remedy}`, { cause });
  const sqlState = report?.originalCode;
  const suffix = sqlState ? ` (SQLSTATE ${sqlState})` : '';
  const isUnavailable = report
    ? UNAVAILABLE_KINDS.has(report.kind) || UNAVAILABLE_SQLSTATE.test(sqlState ?? '')
    : chain.some(isConnectionFailure);
  if (isUnavailable)
    return new DatabaseUnavailable(`The database did not answer${suffix}.`, { cause });
  const Failure = REFUSALS[sqlState ?? String(memberOf(chain[0], 'code'))] ?? DataAccessError;
  return new Failure(`A query failed${suffix}.`, { cause });
}

/** Prisma has one code for these, and for a transaction that could not begin in time. */
function whyOver({ message }: Error): string {
  if (message.includes('expired transaction')) return 'The transaction ran out of time.';
  const hasEnded = /Transaction (already closed|not found)/.test(message);
  return hasEnded ? ALREADY_ENDED : 'The database did not answer.';
}

/** For Prisma's P2021 and P2022: a table or a column of the schema is not in the database. */
export function migrationRemedy(thrown: unknown): string | undefined {
  return causeChain(thrown).some((error) => /^P202[12]$/.test(String(memberOf(error, 'code'))))
    ? 'If schema.prisma has changed, run npm run db:migration <name>, and restart.'
    : undefined;
}

export function sqlStateOf(thrown: unknown): string | undefined {
  return serverReportIn(thrown)?.originalCode;
}

/** The server's own words, or else the innermost error's, without what Prisma wraps them in. */
export function reasonOf(thrown: unknown): string {
  return serverReportIn(thrown)?.originalMessage ?? causeChain(thrown).at(-1)?.message ?? '';
}

function serverReportIn(thrown: unknown): DriverReport | undefined {
  return causeChain(thrown)
    .map(driverReportIn)
    .find((report) => report?.originalCode);
}

function driverReportIn(error: Error): DriverReport | undefined {
  const meta = memberOf(error, 'meta') as { driverAdapterError?: Error } | undefined;
  const adapterError = error.name === 'DriverAdapterError' ? error : meta?.driverAdapterError;
  return adapterError?.cause as DriverReport | undefined;
}

export function isConnectionFailure(error: Error): boolean {
  const code = memberOf(error, 'code');
  return (
    (typeof code === 'string' && NETWORK_CODE.test(code)) || CONNECTION_MESSAGE.test(error.message)
  );
}
