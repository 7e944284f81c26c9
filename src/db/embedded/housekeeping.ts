import type { PGlite } from '@electric-sql/pglite';
import type { Logger } from 'pino';
import { repeat } from '../../process/repeat.js';

const LOOK_EVERY_MS = 250;
const MOST_UNTIDY_BYTES = 16 * 1024 * 1024;

/**
 * PGlite has no autovacuum and no checkpointer, so old rows and the write-ahead log would pile up for
 * ever. This does their work whenever enough has been written. It returns the function that stops it.
 */
export function keepTidy(pglite: PGlite, log: Logger): () => Promise<void> {
  let tidiedAt: number | undefined;

  async function bytesWritten(): Promise<number> {
    const position = "SELECT (pg_current_wal_insert_lsn() - '0/0')::float8 AS bytes";
    return (await pglite.query<{ bytes: number }>(position)).rows[0]?.bytes ?? 0;
  }

  async function tidy(): Promise<void> {
    // Also at start, or short runs would never reach the threshold.
    if (tidiedAt !== undefined && (await bytesWritten()) - tidiedAt < MOST_UNTIDY_BYTES) return;
    // First, so that a vacuum which fails is not tried four times a second.
    tidiedAt = await bytesWritten();
    const { rows } = await pglite.query<{ name: string }>(
      // The catalogue too, since every temporary table leaves dead rows there.
      "SELECT relid::regclass::text AS name FROM pg_stat_all_tables WHERE schemaname IN ('public', 'pg_catalog')",
    );
    await pglite.exec(`VACUUM ${rows.map(({ name }) => name).join()}`);
    await pglite.exec('CHECKPOINT');
  }

  return repeat(tidy, LOOK_EVERY_MS, (err) => {
    log.warn({ err }, 'The embedded database could not be tidied');
  });
}
