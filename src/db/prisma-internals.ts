// The private members of Prisma's client that we use. transactions/README.md names the test that guards each,
// and the other files that rely on what Prisma does not document.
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

interface MakesRequests {
  _request: (params: { readonly args?: unknown }) => unknown;
}

/**
 * Replaces the arguments of each call of this client, and of its transactions, at the moment when a plain
 * client reads them. An extension would run a microtask later, and by then a loop may have changed them.
 */
export function replaceArguments(client: object, replace: (args: unknown) => unknown): void {
  const { _request: request } = client as MakesRequests;
  (client as MakesRequests)._request = function (params) {
    return request.call(this, { ...params, args: replace(params.args) });
  };
}

interface MakesClients {
  _createItxClient(transaction: object, scopeId: unknown, scopeState: unknown): unknown;
}

/** Another client for the transaction that `root` has begun. An extension can tell its calls by `tagOf`. */
export function taggedClient<Client extends object>(
  root: object,
  client: Client,
  tag: object,
): Client {
  const { txId, scopeId, scopeState } = Reflect.get(client, TRANSACTION_SCOPE) as Record<
    string,
    unknown
  >;
  const transaction = { kind: 'itx', id: txId, tag };
  return (root as MakesClients)._createItxClient(transaction, scopeId, scopeState) as Client;
}

export function tagOf(call: object): unknown {
  return memberOf(paramsOf(call).transaction, 'tag');
}

/** An app's extension may put a call in a `$transaction([…])` of its own. The call then has no tag. */
export function isInList(call: object): boolean {
  return memberOf(paramsOf(call).transaction, 'kind') === 'batch';
}
