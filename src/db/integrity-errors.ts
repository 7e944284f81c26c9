// Which rule of the database a write broke. Prisma's adapters drop most of the names that PostgreSQL
// reports, so they are read from its message, where they stand in quotes.
import type { Error as DriverReport } from '@prisma/driver-adapter-utils';
import {
  CheckViolated,
  DuplicateKey,
  ExclusionViolated,
  NullNotAllowed,
  ParentMissing,
  StillReferenced,
  ValueTooLong,
  type DataIntegrityViolation,
} from '../errors/dao.errors.js';
import { Prisma } from './generated/client.js';
import { argumentsOf } from './prisma-internals.js';
import { columnsLimitedTo } from './schema.js';
import { duplicateColumn } from './unique-columns.js';

/** A server that speaks German or French has other quotes. */
const QUOTED = /["«»]\s*([^"«»]+?)\s*["«»]/g;

const argumentsByError = new WeakMap<object, unknown>();

/** PostgreSQL never says which column was too short. So a failed query's arguments are kept, to find out. */
export const keepFailedArguments = Prisma.defineExtension({
  query: {
    $allModels: {
      create: keep,
      createMany: keep,
      createManyAndReturn: keep,
      update: keep,
      updateMany: keep,
      updateManyAndReturn: keep,
      upsert: keep,
    },
  },
});

function keep<Args, Result>(call: {
  args: Args;
  query: (args: Args) => Promise<Result>;
}): Promise<Result> {
  return call.query(argumentsOf(call)).catch((error: unknown) => {
    if (error instanceof Error) argumentsByError.set(error, call.args);
    throw error;
  });
}

export function integrityViolation(
  report: DriverReport,
  cause: unknown,
): DataIntegrityViolation | ExclusionViolated | undefined {
  const message = report.originalMessage ?? '';
  const names = Array.from(message.matchAll(QUOTED), ([, name]) => name);
  if (report.kind === 'UniqueConstraintViolation') {
    return new DuplicateKey(duplicateColumn(report.constraint, names[0]), { cause });
  }
  switch (report.originalCode) {
    // Foreign keys. A failed delete names the parent's table, the constraint and the child's table.
    case '23001':
    case '23503':
      return new (names.length > 2 ? StillReferenced : ParentMissing)(names[1], { cause });
    case '23502':
      return new NullNotAllowed(names[0], { cause });
    case '23514':
      return new CheckViolated(names.at(-1), { cause });
    case '23P01':
      return new ExclusionViolated(names[0], { cause });
    case '22001':
      return new ValueTooLong(overlongColumn(Number(/\((\d+)\)/.exec(message)?.[1]), cause), {
        cause,
      });
    default:
      return undefined;
  }
}

function overlongColumn(limit: number, cause: unknown): string | undefined {
  const columns = columnsLimitedTo(limit);
  const args = argumentsByError.get(cause as object);
  // Raw SQL has no arguments to look at.
  if (!args) return columns.length === 1 ? columns[0] : undefined;
  return textsIn(args).find(
    ([name, text]) => columns.includes(name) && Array.from(text).length > limit,
  )?.[0];
}

/** Every text in a query's arguments, with the name that it stands under. */
function textsIn(value: unknown, name = ''): [string, string][] {
  if (typeof value === 'string') return [[name, value]];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    textsIn(inner, key === 'set' ? name : key),
  );
}
