import type { Database } from '../db/client.js';

/** Books on shelves, with a real foreign key. The tables last only as long as the transaction. */
export class ShelfDao {
  constructor(private readonly db: Database) {}

  async createWithOneShelf(): Promise<void> {
    await this.db.query(async (prisma) => {
      await prisma.$executeRaw`CREATE TEMP TABLE shelf (id int PRIMARY KEY) ON COMMIT DROP`;
      await prisma.$executeRaw`CREATE TEMP TABLE book (shelf int REFERENCES shelf) ON COMMIT DROP`;
      await prisma.$executeRaw`INSERT INTO shelf VALUES (1)`;
    });
  }

  async insertBook(shelf: number): Promise<void> {
    await this.db.query((prisma) => prisma.$executeRaw`INSERT INTO book VALUES (${shelf})`);
  }

  async deleteShelf(id: number): Promise<void> {
    await this.db.query((prisma) => prisma.$executeRaw`DELETE FROM shelf WHERE id = ${id}`);
  }
}
