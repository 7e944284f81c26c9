// What can be told of a Prisma call before it is made.
import { memberOf } from '../../advice/index.js';

const ON_A_RELATION = [
  ...['create', 'createMany', 'connect', 'connectOrCreate', 'set', 'disconnect'],
  ...['update', 'updateMany', 'upsert', 'delete', 'deleteMany'],
];

/** Whether a Prisma call writes to a relation too. A JSON value may look like that, which does no harm. */
export function hasNestedWrites(args: unknown): boolean {
  return ['data', 'create', 'update']
    .flatMap((name): unknown[] => Object.values(memberOf(args, name) ?? {}))
    .some((value) => ON_A_RELATION.some((operation) => memberOf(value, operation) !== undefined));
}

/** Raw SQL may write, so it does not count. */
export function isRead(operation: string): boolean {
  return /^(find|count$|aggregate$|groupBy$)/.test(operation);
}
