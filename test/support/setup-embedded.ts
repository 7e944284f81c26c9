import { pino } from 'pino';
import { seeds } from '../../src/app.js';
import { openEmbedded } from '../../src/db/embedded.js';
import { removeFolder, temporaryFolder } from './folders.js';

/** Creating the embedded database takes seconds, so it is done once, and tests copy the result. */
export default async function setup({ provide }) {
  const folder = temporaryFolder();
  const template = `${folder}/template`;
  const db = await openEmbedded(template, { seeds, log: pino({ level: 'silent' }) });
  await db.close();
  provide('embeddedTemplate', template);
  return () => removeFolder(folder);
}
