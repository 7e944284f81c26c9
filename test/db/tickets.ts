// A schema with each kind of relation and a list of enums, migrated and opened as the app's own is.
import fs from 'node:fs';
import { pino } from 'pino';
import { afterAll, inject } from 'vitest';
import { createDatabase } from '../../scripts/postgres-server.js';
import { removeFolder, temporaryFolder } from '../support/folders.js';
import { writeProject } from './project.js';

const MODELS = `
enum Flag {
  URGENT
  BILLING
}

model Ticket {
  id      Int      @id
  votes   Int      @default(0)
  cost    Decimal? @db.Decimal(4, 2)
  flags   Flag[]
  label   String?
  data    Json?
  replies Reply[]
  rating  Rating?
}

model Reply {
  id       Int    @id
  ticketId Int
  ticket   Ticket @relation(fields: [ticketId], references: [id])
}

model Rating {
  id       Int    @id
  ticketId Int    @unique
  ticket   Ticket @relation(fields: [ticketId], references: [id])
}

model Shift {
  id     Int @id
  starts Int
  ends   Int
}`;

const MIGRATION = `
CREATE TYPE "Flag" AS ENUM ('URGENT', 'BILLING');
CREATE TABLE "Ticket" (
  id int PRIMARY KEY, votes int NOT NULL DEFAULT 0, cost numeric(4, 2), flags "Flag"[], label text, data jsonb);
CREATE TABLE "Reply" (id int PRIMARY KEY, "ticketId" int NOT NULL REFERENCES "Ticket");
CREATE TABLE "Rating" (id int PRIMARY KEY, "ticketId" int NOT NULL UNIQUE REFERENCES "Ticket");
CREATE TABLE "Shift" (
  id int PRIMARY KEY, starts int NOT NULL, ends int NOT NULL,
  CONSTRAINT no_overlap EXCLUDE USING gist (int4range(starts, ends) WITH &&));`;

/** A new database, as it is in the start that has migrated it and run `seed`. */
export async function openTickets(seed) {
  const folder = temporaryFolder();
  let db;
  afterAll(async () => {
    await db?.close();
    await removeFolder(folder);
  });
  await writeProject(folder, MODELS);
  fs.mkdirSync(`${folder}/prisma/migrations/1_tickets`, { recursive: true });
  fs.writeFileSync(`${folder}/prisma/migrations/1_tickets/migration.sql`, MIGRATION);
  const log = pino({ level: 'silent' });
  const options = { seeds: [seed], log, folder: `${folder}/prisma/migrations` };
  if (inject('postgresUrl')) {
    const { openPostgres } = await import(`${folder}/src/db/postgres.ts`);
    db = await openPostgres(await createDatabase(inject('postgresUrl')), options);
  } else {
    const { Database } = await import(`${folder}/src/db/client.ts`);
    const { adapterFor, migrateEmbedded, openPGlite } = await import(
      `${folder}/src/db/embedded.ts`
    );
    const pglite = await openPGlite();
    await migrateEmbedded(pglite, options);
    db = new Database(adapterFor(pglite), { release: () => pglite.close() });
  }
  return db;
}
