/** An item, with a text that names its present state. Every write gives it a new one. */
export type Versioned<Item> = Item & { readonly version: string };

/** The versions of which a row must have one for a write to be made. Absent means any. */
export type Seen = readonly string[] | undefined;

interface Stamps {
  readonly revision: number;
  readonly updatedAt: Date;
}

const VERSION = /^([1-9]\d{0,8})-([1-9]\d{0,13})$/;

export const NEXT_REVISION = { revision: { increment: 1 } };

/** The time is there because a restored backup counts the same revisions again, for other writes. */
export function versionOf({ revision, updatedAt }: Stamps): string {
  return `${revision}-${updatedAt.getTime()}`;
}

/** For a write's `where`, so that the database decides. A text that is no version matches no row. */
export function atVersion(seen: Seen): { OR?: Stamps[] } {
  if (!seen) return {};
  const OR = seen.flatMap((version) => {
    const [, revision, time] = VERSION.exec(version) ?? [];
    return revision ? { revision: Number(revision), updatedAt: new Date(Number(time)) } : [];
  });
  return { OR };
}
