import fs from 'node:fs';
import { pino } from 'pino';
import { inject, onTestFinished } from 'vitest';
import { createDatabase } from '../../scripts/postgres-server.js';
import { seeds } from '../../src/app.js';
import { Database } from '../../src/db/client.js';
import { adapterFor, migrateEmbedded, openPGlite } from '../../src/db/embedded.js';
import { openPostgres } from '../../src/db/postgres.js';
import { removeFolder, temporaryFolder } from './folders.js';

/** Settings for a database of the test's own, of the kind that this test project runs on. */
export async function freshDatabase({ unborn = false } = {}) {
  const serverUrl = inject('postgresUrl');
  if (serverUrl)
    return { env: { DATABASE_URL: await createDatabase(serverUrl) }, remove: () => undefined };
  const folder = temporaryFolder();
  if (!unborn) fs.cpSync(inject('embeddedTemplate'), folder, { recursive: true });
  return { env: { DATA_DIR: folder }, remove: () => removeFolder(folder) };
}

/** The same settings, for a database that is removed when the test ends. */
export async function scratchDatabase() {
  const { env, remove } = await freshDatabase();
  onTestFinished(remove);
  return env;
}

let ofThisWorker;

/** An open database with the demo data. A worker opens one embedded one, and empties it for each file. */
export async function openFreshDatabase() {
  const options = { seeds, log: pino({ level: 'silent' }) };
  const serverUrl = inject('postgresUrl');
  if (serverUrl) return openPostgres(await createDatabase(serverUrl), options);
  if (!ofThisWorker) {
    // Beside the template, so that it is removed with it.
    const folder = `${inject('embeddedTemplate')}-${process.pid}`;
    fs.cpSync(inject('embeddedTemplate'), folder, { recursive: true });
    ofThisWorker = await openPGlite(`${folder}/postgres`);
  }
  await ofThisWorker.exec('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
  await migrateEmbedded(ofThisWorker, options);
  return new Database(adapterFor(ofThisWorker));
}
