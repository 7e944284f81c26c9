import type { Database } from './client.js';

const LIFETIME_SECONDS = 24 * 60 * 60;
const SWEEP_BATCH = 1000;

interface KeyRecord {
  /** Tells one request from another. */
  readonly fingerprint: string;
  readonly outcome: string;
}

interface Claimed extends KeyRecord {
  /** In seconds. */
  readonly age: number;
}

/** A key is claimed and recorded inside its write's transaction, so it stays only if the write does. */
export class IdempotencyKeys {
  constructor(private readonly db: Database) {}

  /**
   * Holds the key until the transaction ends, and gives its record if it has one. It never waits,
   * since a queue of repeats would take every connection.
   */
  async claim(key: string): Promise<Claimed | undefined | 'busy'> {
    // An upsert, because a SELECT would miss a record that was committed just before the lock.
    const [row] = await this.db.query(
      (prisma) => prisma.$queryRaw<Claimed[]>`
        INSERT INTO "IdempotencyKey" (key, fingerprint, outcome)
        SELECT ${key}::text, '', '' WHERE pg_try_advisory_xact_lock(hashtextextended(${key}, 0))
        ON CONFLICT (key) DO UPDATE SET key = EXCLUDED.key
        RETURNING fingerprint, outcome, extract(epoch FROM now() - "createdAt")::float8 AS age`,
    );
    if (!row) return 'busy';
    return row.outcome !== '' && row.age < LIFETIME_SECONDS ? row : undefined;
  }

  async record(key: string, { fingerprint, outcome }: KeyRecord): Promise<void> {
    await this.db.query(
      (prisma) => prisma.$executeRaw`
        UPDATE "IdempotencyKey"
        SET fingerprint = ${fingerprint}, outcome = ${outcome}, "createdAt" = now()
        WHERE key = ${key}`,
    );
  }

  /** Deletes the expired keys, in batches that each fit the time limit of a query. */
  async sweep(): Promise<void> {
    let deleted: number;
    do {
      deleted = await this.db.query(
        (prisma) => prisma.$executeRaw`
          DELETE FROM "IdempotencyKey" WHERE key IN (
            SELECT key FROM "IdempotencyKey" WHERE "createdAt" <= now() - make_interval(secs => ${LIFETIME_SECONDS})
            LIMIT ${SWEEP_BATCH} FOR UPDATE SKIP LOCKED)`,
      );
    } while (deleted === SWEEP_BATCH);
  }
}
