import { createDatabase, sql } from '../../scripts/postgres-server.js';
import { withServer } from './servers.js';

/** A new database with this many posts. */
export async function databaseWith(serverUrl: string, rows: number): Promise<string> {
  const url = await createDatabase(serverUrl);
  // Starting the app migrates the database, and seeds the first five rows.
  await withServer('Faultline', url, () => Promise.resolve());
  await sql(
    url,
    `INSERT INTO "Post" (title, description, content, "updatedAt")
     SELECT md5(n::text), 'A description', repeat('Some words. ', 50), now()
     FROM generate_series(6, ${rows}) n`,
  );
  await sql(url, 'VACUUM ANALYZE');
  return url;
}
