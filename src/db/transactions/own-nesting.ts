import type { Prisma } from '../generated/client.js';

type Client = Prisma.TransactionClient;
type PrismasWork = ((prisma: Client) => PromiseLike<unknown>) | PromiseLike<unknown>[];

/** Runs work as a nested transaction, and gives it the client of that. */
type Nest = (work: (prisma: Client) => Promise<unknown>) => Promise<unknown>;

/** Inside a transaction, Prisma's own `$transaction` would neither wait its turn nor undo half of a list. */
export function withOwnNesting(prisma: Client, nest: Nest): Client {
  const $transaction = (work: PrismasWork): Promise<unknown> =>
    nest(async (inner) => await (Array.isArray(work) ? inOrder(work) : work(inner)));
  return new Proxy(prisma, {
    get: (target, name): unknown =>
      name === '$transaction' ? $transaction : Reflect.get(target, name),
  });
}

async function inOrder(calls: readonly PromiseLike<unknown>[]): Promise<unknown[]> {
  const results: unknown[] = [];
  for (const call of calls) results.push(await call);
  return results;
}
