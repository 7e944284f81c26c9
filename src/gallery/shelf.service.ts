import type { Transactions } from '../db/transactions.js';
import { ParentMissing } from '../errors/dao.errors.js';
import { BusinessRuleViolated } from '../errors/service.errors.js';
import type { ShelfDao } from './shelf.dao.js';

export class ShelfService {
  constructor(
    private readonly dao: ShelfDao,
    private readonly db: Transactions,
  ) {}

  removeFullShelf(): Promise<void> {
    return this.db.transaction(async () => {
      await this.dao.createWithOneShelf();
      await this.dao.insertBook(1);
      await this.dao.deleteShelf(1);
    });
  }

  shelveBook(shelf: number): Promise<void> {
    return this.db.transaction(async () => {
      await this.dao.createWithOneShelf();
      await this.dao.insertBook(shelf).catch((cause: unknown) => {
        if (!(cause instanceof ParentMissing)) throw cause;
        throw new BusinessRuleViolated(`There is no shelf ${shelf}. Choose another.`, { cause });
      });
    });
  }
}
