// Begins a transaction in Prisma, with a client that makes each of its calls through an `OpenTransaction`.
import { argumentsOf } from '../call-arguments.js';
import { translateDriverError } from '../driver-errors.js';
import type { Prisma, PrismaClient } from '../generated/client.js';
import { OpenTransaction } from './open-transaction.js';
import type { Scopes } from './scopes.js';
import { TimeLimit } from './time-limit.js';
import { isOurStatement, TransactionConnection } from './transaction-connection.js';

type Client = Prisma.TransactionClient;
type PrismasWork = ((prisma: Client) => PromiseLike<unknown>) | PromiseLike<unknown>[];

export async function runOutermost<T>(
  prisma: PrismaClient,
  scopes: Scopes<OpenTransaction>,
  limitMs: number,
  work: () => Promise<T>,
): Promise<T> {
  let open: OpenTransaction | undefined;
  const extended = prisma.$extends({
    query: {
      $allOperations({ model, operation, ...rest }): Promise<unknown> {
        const call = { model, operation, args: argumentsOf<unknown>(rest) };
        const send = (): Promise<unknown> => rest.query(call.args);
        return open && !isOurStatement(call) ? callerIn(open).call(call, send) : send();
      },
    },
  }) as unknown as PrismaClient;

  try {
    const outcome: Promise<T> = extended.$transaction((client) => {
      const ours = withOurNesting(client, (inner) => callerIn(begun).nest(inner));
      const connection = new TransactionConnection(ours, scopes, new TimeLimit(limitMs));
      const begun: OpenTransaction = new OpenTransaction(connection);
      open = begun;
      return begun.run(work, () => outcome);
    });
    return await outcome;
  } catch (error) {
    // What the work threw goes on as it is. Anything else came from BEGIN or COMMIT.
    throw open?.failures.includes(error) ? error : translateDriverError(error);
  } finally {
    open?.connection.limit.cancel();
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
