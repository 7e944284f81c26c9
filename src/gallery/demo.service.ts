import type { Transactions } from '../db/transactions.js';
import { BusinessRuleViolated, ServiceFailure } from '../errors/service.errors.js';
import { PostNotFound } from '../posts/post.errors.js';
import type { DemoDao } from './demo.dao.js';
import type { Kind } from './grid.js';

export class DemoService {
  constructor(
    private readonly dao: DemoDao,
    private readonly db: Transactions,
  ) {}

  failInDao(kind: Kind): Promise<void> {
    return this.dao.fail(kind);
  }

  async fail(kind: Kind): Promise<void> {
    if (kind === 'custom') throw new BusinessRuleViolated('A refund cannot exceed the payment.');
    if (kind === 'unknown') throw new TypeError('The price list is not iterable.');
    await this.closeBooks('database');
  }

  /** Wraps the DAO's error, to say what was being done. */
  closeBooks(kind: Kind): Promise<void> {
    return this.dao.fail(kind).catch((cause: unknown) => {
      throw new ServiceFailure('The books could not be closed.', { cause });
    });
  }

  /** `onWritten` is told how many rows the transaction itself can see after its first write. */
  async publishInTwoParts(id: number, onWritten: (rows: number) => void): Promise<void> {
    await this.db.transaction(async () => {
      await this.dao.insertPost(id);
      onWritten(await this.dao.countPosts(id));
      this.#checkEmbargo();
      await this.dao.insertPost(id - 1);
    });
  }

  #checkEmbargo(): void {
    throw new BusinessRuleViolated('Part two is under embargo.');
  }

  countPosts(id: number): Promise<number> {
    return this.dao.countPosts(id);
  }

  getMissingPost(id: bigint): never {
    throw new PostNotFound(id);
  }

  countCustomers(): Promise<void> {
    return this.dao.queryUnreachable();
  }

  readDocument(name: string): Promise<string> {
    return this.dao.readPublicFile(name);
  }

  /** The cast is the bug: it promises the compiler a customer that is not there. */
  greetCustomer(): string {
    const customer = JSON.parse('null') as { name: string };
    return `Hello, ${customer.name}`;
  }

  share(cents: bigint, people: bigint): bigint {
    return cents / people;
  }

  sendReminder(): Promise<void> {
    return new Promise((_resolve, reject) => {
      setImmediate(() => {
        reject(new Error('The mail queue refused the reminder.'));
      });
    });
  }
}
