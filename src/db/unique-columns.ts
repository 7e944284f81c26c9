// Which column a duplicate is in. PostgreSQL says so in the error's detail: `Key (title)=(…) already exists`.
// PGlite's adapter passes that on. The adapter for a server passes on only the name of the index.
import type { Error as DriverReport } from '@prisma/driver-adapter-utils';
import type pg from 'pg';
import { TABLES } from './schema.js';

type Constraint = Extract<DriverReport, { kind: 'UniqueConstraintViolation' }>['constraint'];

const UNIQUE_VIOLATION = '23505';

const columnsByIndex = new Map<string, string[] | undefined>();

/** The pool calls this with a server's error, before the adapter drops its detail. */
export function noteUniqueColumns({ code, constraint, detail = '' }: pg.DatabaseError): void {
  if (code !== UNIQUE_VIOLATION || !constraint) return;
  columnsByIndex.set(constraint, /\(([^)]+)\)/.exec(detail)?.[1]?.split(', '));
}

/** Several columns are joined with `_`. `quotedIndex` is the name in the server's message. */
export function duplicateColumn(constraint: Constraint, quotedIndex = ''): string | undefined {
  const index = constraint && 'index' in constraint ? constraint.index : quotedIndex;
  const columns =
    constraint && 'fields' in constraint ? constraint.fields : columnsByIndex.get(index);
  const joined = columns?.join('_').replaceAll('"', '');
  // An index may be on an expression, such as `lower(email)`. Row-level security hides the detail.
  return joined && !joined.includes('(') ? joined : columnInName(index);
}

/** Prisma names an index `<table>_<columns>_key`. */
function columnInName(index: string): string | undefined {
  const longestFirst = TABLES.toSorted((a, b) => b.length - a.length);
  const table = longestFirst.find((name) => index.startsWith(`${name}_`));
  return /^[^_]*_(.+)_key$/.exec(index.slice(table?.length ?? 0))?.[1];
}
