import fs from 'node:fs';
import { inject } from 'vitest';
import { createDatabase } from '../../scripts/postgres-server.js';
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
