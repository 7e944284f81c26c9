import { afterAll, expect, vi } from 'vitest';
import { createApp, parseSettings } from '../../src/app.js';
import { listen } from '../../src/process/listen.js';
import { createLogger } from '../../src/monitoring/logger.js';
import { openFreshDatabase } from './database.js';
import { clientFor } from './http.js';
import { TEST_SETTINGS } from './settings.js';

/** Starts the real app, in this process, for a whole test file. `variant` starts more on its database. */
export async function startApp(env = {}, usualCreate = createApp) {
  const db = await openFreshDatabase();
  const sql = (statement) => db.query((prisma) => prisma.$executeRawUnsafe(statement));
  const stops = [];
  afterAll(async () => {
    await Promise.all(stops.map((stop) => stop()));
    await db.close();
  });

  async function variant(overrides, create = usualCreate) {
    const settings = parseSettings(TEST_SETTINGS, overrides);
    const logs = [];
    const log = createLogger('info', { write: (line) => logs.push(JSON.parse(line)) });
    const app = create({ settings, db, log });
    const server = await listen(app.express, settings);
    stops.push(() => server.drain().then(app.close));

    /** The one log line of the request with this id. */
    async function lineFor(requestId) {
      const lines = () => logs.filter((line) => line.requestId === requestId);
      await vi.waitFor(() => expect(lines()).not.toEqual([]), { interval: 5, timeout: 10_000 });
      expect(lines()).toHaveLength(1);
      return lines()[0];
    }
    const lineOf = (response) => lineFor(response.headers['x-request-id']);
    const { controllers, close } = app;
    return {
      ...clientFor(server.url),
      db,
      sql,
      logs,
      lineFor,
      lineOf,
      variant,
      controllers,
      close,
    };
  }
  return variant(env);
}

/** Makes the database refuse to write this table's rows while `action` runs. */
export async function withBrokenWrites(db, table, action) {
  const alter = (change) =>
    db.query((prisma) => prisma.$executeRawUnsafe(`ALTER TABLE "${table}" ${change}`));
  await alter('ADD CONSTRAINT broken CHECK (false) NOT VALID');
  try {
    return await action();
  } finally {
    await alter('DROP CONSTRAINT broken');
  }
}
