// Begins transactions in Prisma, and hands each call of their clients to its `OpenTransaction`.
import { translateDriverError } from '../driver-errors.js';
import type { Prisma, PrismaClient } from '../generated/client.js';
import { argumentsOf, transactionIdOfCall, transactionIdOfClient } from '../prisma-internals.js';
import { OpenTransaction } from './open-transaction.js';
import type { Scopes } from './scopes.js';
import { TimeLimit } from './time-limit.js';
import { isOurStatement, TransactionConnection } from './transaction-connection.js';

type Client = Prisma.TransactionClient;
type PrismasWork = ((prisma: Client) => PromiseLike<unknown>) | PromiseLike<unknown>[];

export class OutermostTransactions {
  readonly #prisma: PrismaClient;
  readonly #byId = new Map<string | undefined, OpenTransaction>();

  constructor(
    prisma: PrismaClient,
    private readonly scopes: Scopes<OpenTransaction>,
    private readonly limitMs: number,
  ) {
    this.#prisma = prisma.$extends({
      query: {
        $allOperations: (given): Promise<unknown> => {
          const args = argumentsOf<unknown>(given);
          const call = { model: given.model, operation: given.operation, args };
          const send = (): Promise<unknown> => given.query(args);
          const open = this.#byId.get(transactionIdOfCall(given));
          // Once a transaction has ended, Prisma refuses its calls.
          return open && !isOurStatement(call) ? callerIn(open).call(call, send) : send();
        },
      },
    }) as unknown as PrismaClient;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    let id: string | undefined;
    const outcome: Promise<T> = this.#prisma.$transaction((prisma) => {
      id = transactionIdOfClient(prisma);
      const client = withOurNesting(prisma, (inner) => callerIn(open).nest(inner));
      const connection = new TransactionConnection(
        client,
        this.scopes,
        new TimeLimit(this.limitMs),
      );
      const open: OpenTransaction = new OpenTransaction(connection);
      this.#byId.set(id, open);
      return open.run(work, () => outcome);
    });
    try {
      return await outcome;
    } catch (error) {
      // What the work threw goes on as it is. Anything else came from BEGIN or COMMIT.
      throw this.#byId.get(id)?.failures.includes(error) ? error : translateDriverError(error);
    } finally {
      this.#byId.get(id)?.connection.limit.cancel();
      this.#byId.delete(id);
    }
  }
}

/**
 * The transaction that is using the client: this one, or one that is nested in it. The async context says
 * which, unless a queue that requests share has replaced it with another request's.
 */
function callerIn(outermost: OpenTransaction): OpenTransaction {
  const { connection } = outermost;
  const { latest } = connection.scopes;
  return latest?.connection === connection ? latest : (connection.nested.at(-1) ?? outermost);
}

/** Inside a transaction, Prisma's own `$transaction` would neither wait its turn nor undo half of a list. */
function withOurNesting(
  prisma: Client,
  nest: (work: () => Promise<unknown>) => Promise<unknown>,
): Client {
  const $transaction = (work: PrismasWork): Promise<unknown> =>
    nest(async () => await (Array.isArray(work) ? inOrder(work) : work(client)));
  const client: Client = new Proxy(prisma, {
    get: (target, name): unknown =>
      name === '$transaction' ? $transaction : Reflect.get(target, name),
  });
  return client;
}

async function inOrder(calls: readonly PromiseLike<unknown>[]): Promise<unknown[]> {
  const results: unknown[] = [];
  for (const call of calls) results.push(await call);
  return results;
}
