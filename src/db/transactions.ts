export interface TransactionOptions {
  /**
   * Inside another transaction, a failure undoes only this work: Spring's `Propagation.NESTED`.
   * Run nothing beside it. Otherwise its failure may be the outer one's too.
   */
  readonly nested?: boolean;
  /**
   * For a nested transaction that only reads: the errors that are thrown on without a rollback, which would
   * also undo what the outer one has written meanwhile.
   */
  readonly noRollbackFor?: (error: unknown) => boolean;
}

/** What a service knows of the database: Spring's `@Transactional`, as a function. */
export interface Transactions {
  /**
   * Every DAO call that `work` makes is part of one transaction, which any throw rolls back.
   * Inside another transaction, it joins that one. Await all that `work` starts.
   */
  transaction<T>(work: () => Promise<T>, options?: TransactionOptions): Promise<T>;
}
