import { memberOf } from '../advice/index.js';

/**
 * For a Prisma extension: the arguments as the caller gave them. Its own `args` are a copy in which an
 * object of a class has lost its `toJSON`, so `{ id: new Id(2) }` becomes `{ id: {} }`, and matches every row.
 */
export function argumentsOf<Args>(call: { readonly args: Args }): Args {
  const params = Object(memberOf(call, '__internalParams')) as { readonly args?: unknown };
  if ('args' in params) return params.args as Args;
  // With the copy, or with no arguments, a write could touch rows that it was not meant for.
  throw new Error('This version of Prisma has no __internalParams.args. Update argumentsOf.');
}
