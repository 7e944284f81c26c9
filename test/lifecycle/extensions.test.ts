import fs from 'node:fs';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { openEmbedded } from '../../src/db/embedded.js';
import { scratchFolder } from '../support/process.js';

test('extensions work in the embedded database, also after a restart', async () => {
  const [folder, dataDir] = [scratchFolder(), scratchFolder()];
  const open = () => openEmbedded(dataDir, { folder, log: pino({ level: 'silent' }) });
  fs.mkdirSync(`${folder}/1_rooms`);
  fs.writeFileSync(
    `${folder}/1_rooms/migration.sql`,
    `create  extension if not exists btree_gist; CREATE EXTENSION "uuid-ossp"; CREATE EXTENSION pg_stat_statements;
    CREATE TABLE stay (id uuid DEFAULT uuid_generate_v4(), room int, EXCLUDE USING gist (room WITH =));
    INSERT INTO stay (room) VALUES (1)`,
  );
  await (await open()).close();

  const db = await open();
  const book = (room) =>
    db.query((prisma) => prisma.$executeRaw`INSERT INTO stay (room) VALUES (${room})`);
  expect(await book(2)).toBe(1);
  await expect(book(1)).rejects.toThrow('conflicts with another under stay_room_excl');
  await db.close();

  // No extension has left anything in the folder that it needs in order to open.
  fs.rmSync(`${folder}/1_rooms`, { recursive: true });
  await (await open()).close();
});
