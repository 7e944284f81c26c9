// Optimistic locking. A model takes part by having the columns `revision` and `updatedAt`.

/** An item, with a text that names its present state. Every write gives it a new one. */
export type Versioned<Item> = Item & { readonly version: string };

/** What a client has said about the version that a row must have for its write to be made. */
export interface VersionCondition {
  /** From `If-Match`, or from a form. Absent means any version, and empty means none. */
  readonly oneOf?: readonly string[] | undefined;
  /** From `If-None-Match`. */
  readonly noneOf?: readonly string[] | undefined;
}

interface Stamps {
  readonly revision: number;
  readonly updatedAt: Date;
}

const VERSION = /^(0|[1-9]\d{0,8})-(0|-?[1-9]\d{0,13})$/;
/** The database refuses an earlier time as Prisma writes it. */
const EARLIEST_TIME = Date.parse('0001-01-01T00:00:00Z');

/** For the `data` of every update. docs/architecture.md says why the trigger is not enough. */
export const NEXT_REVISION = { revision: { increment: 1 } };

/** The time is there because a restored backup counts the same revisions again, for other writes. */
export function versionOf({ revision, updatedAt }: Stamps): string {
  return `${revision}-${updatedAt.getTime()}`;
}

/** Under `AND`, Prisma drops an empty `OR`, and so every row would match. */
const NO_VERSION: Stamps = { revision: -1, updatedAt: new Date(0) };

/** A key is absent if it has no condition. The type requires both, so the compiler reports a spread over one of yours. */
interface VersionFilter {
  OR: Stamps[] | undefined;
  NOT: Stamps[] | undefined;
}

/**
 * For a write's `where`, so that the database checks the version in the write itself.
 *
 * @example
 * const where = { id, NOT: { closed: true }, AND: atVersion(condition) };
 */
export function atVersion({ oneOf, noneOf }: VersionCondition = {}): VersionFilter {
  const filter: Partial<VersionFilter> = {};
  const allowed = oneOf?.flatMap(stampsOf);
  if (allowed) filter.OR = allowed.length > 0 ? allowed : [NO_VERSION];
  if (noneOf) filter.NOT = noneOf.flatMap(stampsOf);
  return filter as VersionFilter;
}

/** A text that is no version matches no row. */
function stampsOf(version: string): Stamps[] {
  const [, revision, time] = VERSION.exec(version) ?? [];
  if (!revision || Number(time) < EARLIEST_TIME) return [];
  return [{ revision: Number(revision), updatedAt: new Date(Number(time)) }];
}
