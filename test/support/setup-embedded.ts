import fs from 'node:fs';
import { pino } from 'pino';
import { seeds } from '../../src/app.js';
import { migrateEmbedded, openPGlite } from '../../src/db/embedded.js';
import { removeFolder, temporaryFolder } from './folders.js';

/** Creating the embedded database takes seconds, so it is done once, with no flush, and tests copy the result. */
export default async function setup({ provide }) {
  const folder = temporaryFolder();
  const template = `${folder}/template`;
  fs.mkdirSync(template);
  const pglite = await openPGlite(`${template}/postgres`);
  await migrateEmbedded(pglite, { seeds, log: pino({ level: 'silent' }) });
  await pglite.close();
  provide('embeddedTemplate', template);
  return () => removeFolder(folder);
}
