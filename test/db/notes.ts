// A schema with each kind of column and a relation, through our `Database` and through plain Prisma.
import { afterAll } from 'vitest';
import { wrapStart } from '../../src/db/transactions/wrap-start.js';
import { projectWith } from './project.js';

const MODELS = `
model Note {
  id        Int       @id
  revision  Int       @default(0)
  updatedAt DateTime  @default("2027-01-01T00:00:00Z")
  name      String
  labels    String[]
  data      Json?
  due       DateTime?
  cost      Decimal?
  bytes     Bytes?
  lines     line[]
}

model line {
  id     Int  @id
  noteId Int
  note   Note @relation(fields: [noteId], references: [id], onDelete: Cascade)
}`;

const TABLES = [
  `CREATE TABLE "Note" (id int PRIMARY KEY, revision int NOT NULL DEFAULT 0,
    "updatedAt" timestamp(3) NOT NULL DEFAULT '2027-01-01', name text NOT NULL, labels text[], data jsonb,
    due timestamp(3), cost numeric, bytes bytea)`,
  'CREATE TABLE line (id int PRIMARY KEY, "noteId" int NOT NULL REFERENCES "Note" ON DELETE CASCADE)',
];

/** `statements` collects the SQL that `db` sends in its transactions. */
export async function openNotes() {
  const { Database, PrismaClient, Prisma, adapter } = await projectWith(MODELS);
  const statements = [];
  const db = new Database(noting(adapter(2), statements));
  const plain = new PrismaClient({ adapter: adapter() });
  afterAll(() => Promise.all([db.close(), plain.$disconnect()]));
  for (const table of TABLES) await plain.$executeRawUnsafe(table);

  /** Leaves the notes 1, 2 and 3, called "a", "b" and "c". The first has line 1. */
  async function reset() {
    await plain.$executeRaw`DELETE FROM "Note"`;
    await plain.$executeRaw`INSERT INTO "Note" (id, name) VALUES (1, 'a'), (2, 'b'), (3, 'c')`;
    await plain.$executeRaw`INSERT INTO line VALUES (1, 1)`;
    statements.length = 0;
  }
  const orderBy = { id: 'asc' };
  const stored = () => plain.note.findMany({ orderBy, include: { lines: { orderBy } } });
  return { db, plain, Prisma, statements, reset, stored };
}

function noting(factory, statements) {
  return wrapStart(factory, (start) => async (isolation) => {
    const transaction = await start(isolation);
    const execute = transaction.executeRaw.bind(transaction);
    transaction.executeRaw = (statement) => statements.push(statement.sql) && execute(statement);
    return transaction;
  });
}
