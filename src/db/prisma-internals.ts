// All that we read of Prisma which it does not document. Tests in test/db/ fail if a new version changes it.
import { memberOf } from '../advice/index.js';

const TRANSACTION_SCOPE = Symbol.for('prisma.client.transaction.scope_context');

function paramsOf(call: object): { readonly args?: unknown; readonly transaction?: unknown } {
  return Object(memberOf(call, '__internalParams')) as object;
}

/**
 * For an extension: the arguments as the caller gave them. Its own `args` are a copy in which an object
 * of a class has lost its `toJSON`, so `{ id: new Id(2) }` becomes `{ id: {} }`, and matches every row.
 */
export function argumentsOf<Args>(call: { readonly args: Args }): Args {
  const params = paramsOf(call);
  if ('args' in params) return params.args as Args;
  // With the copy, or with no arguments, a write could touch rows that it was not meant for.
  throw new Error(
    'This version of Prisma has no __internalParams.args. Update prisma-internals.ts.',
  );
}

/** For an extension: the id of the transaction whose client made the call. */
export function transactionIdOfCall(call: object): string {
  return asId(memberOf(paramsOf(call).transaction, 'id'));
}

export function transactionIdOfClient(client: object): string {
  return asId(memberOf(Reflect.get(client, TRANSACTION_SCOPE), 'txId'));
}

function asId(id: unknown): string {
  if (typeof id === 'string') return id;
  throw new Error(
    "This version of Prisma keeps a transaction's id elsewhere. Update prisma-internals.ts.",
  );
}
