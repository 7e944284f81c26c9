export interface TransactionOptions {
  /**
   * Inside another transaction, a failure undoes only this work: Spring's `Propagation.NESTED`.
   * Several take turns. If the outer one writes meanwhile, a failure of this one is its failure too.
   */
  readonly nested?: boolean;
}

/** What a service knows of the database: Spring's `@Transactional`, as a function. */
export interface Transactions {
  /**
   * Every DAO call that `work` makes is part of one transaction, which any throw rolls back.
   * Inside another transaction, it joins that one.
   */
  transaction<T>(work: () => Promise<T>, options?: TransactionOptions): Promise<T>;
}
