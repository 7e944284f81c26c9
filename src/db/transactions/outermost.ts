// Begins transactions in Prisma, and hands each call of their clients to its `OpenTransaction`.
import { translateDriverError } from '../driver-errors.js';
import type { PrismaClient } from '../generated/client.js';
import { argumentsOf, isInList, replaceArguments, tagOf } from '../prisma-internals.js';
import { OpenTransaction } from './open-transaction.js';
import type { Scopes } from './scopes.js';
import { snapshotOf } from './snapshot.js';
import { TimeLimit } from './time-limit.js';
import { TransactionConnection } from './transaction-connection.js';

export class OutermostTransactions {
  readonly #prisma: PrismaClient;

  constructor(
    prisma: PrismaClient,
    private readonly scopes: Scopes<OpenTransaction>,
    private readonly limitMs: number,
  ) {
    this.#prisma = prisma.$extends({
      query: {
        // It must be `async`. If it returned Prisma's own promise, a list could take the call out of its transaction.
        async $allOperations(given): Promise<unknown> {
          const args = argumentsOf<unknown>(given);
          const call = { model: given.model, operation: given.operation, args };
          const send = (): Promise<unknown> => given.query(args);
          const owner = isInList(given) ? scopes.latest : tagOf(given);
          // Our own statements have no tag. They are sent during a turn, and must not wait for one.
          return await (owner instanceof OpenTransaction ? owner.caller.call(call, send) : send());
        },
      },
    }) as unknown as PrismaClient;
    replaceArguments(this.#prisma, snapshotOf);
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    let open: OpenTransaction | undefined;
    try {
      const outcome: Promise<T> = this.#prisma.$transaction((prisma) => {
        const limit = new TimeLimit(this.limitMs);
        open = new OpenTransaction(
          new TransactionConnection(this.#prisma, prisma, this.scopes, limit),
        );
        return open.run(work, () => outcome);
      });
      return await outcome;
    } catch (error) {
      // What the work threw goes on as it is. Anything else came from BEGIN or COMMIT.
      throw open?.failures.includes(error) ? error : translateDriverError(error);
    } finally {
      open?.connection.limit.cancel();
    }
  }
}
