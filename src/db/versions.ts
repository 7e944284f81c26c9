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

/** A trigger does this too, but a hardened server may allow no trigger. */
export const NEXT_REVISION = { revision: { increment: 1 } };

/** The time is there because a restored backup counts the same revisions again, for other writes. */
export function versionOf({ revision, updatedAt }: Stamps): string {
  return `${revision}-${updatedAt.getTime()}`;
}

/** For a write's `where`, so that the database checks the version in the write itself. */
export function atVersion({ oneOf, noneOf }: VersionCondition = {}): {
  OR?: Stamps[];
  NOT?: Stamps[];
} {
  return { OR: oneOf?.flatMap(stampsOf), NOT: noneOf?.flatMap(stampsOf) };
}

/** A text that is no version matches no row. */
function stampsOf(version: string): Stamps[] {
  const [, revision, time] = VERSION.exec(version) ?? [];
  return revision ? [{ revision: Number(revision), updatedAt: new Date(Number(time)) }] : [];
}
