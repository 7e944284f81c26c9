// Prisma reads `undefined` in a `where` as no condition. So with a blank field from a form,
// `deleteMany({ where: { label } })` would delete every row.
import { memberOf } from '../advice/index.js';
import { Prisma } from './generated/client.js';
import { argumentsOf } from './prisma-internals.js';
import { membersOf, relationWritesIn } from './transactions/prisma-calls.js';

interface Call<Args, Result> {
  readonly model: string;
  readonly operation: string;
  readonly args: Args;
  readonly query: (args: Args) => Promise<Result>;
}

/** These join conditions, and are no fields. `AND: isAdmin ? undefined : { owner }` is meant. */
const OPERATORS = ['AND', 'OR', 'NOT'];

/** Refuses a write to many rows if a field of its filter is `undefined`. Reads stay as in Prisma. */
export const refuseUndefinedFilters = Prisma.defineExtension({
  query: {
    $allModels: {
      deleteMany: checkWhere,
      updateMany: checkWhere,
      updateManyAndReturn: checkWhere,
      update: checkRelations,
      upsert: checkRelations,
    },
  },
});

async function checkWhere<Args, Result>(call: Call<Args, Result>): Promise<Result> {
  const args = argumentsOf(call);
  assertDefined(memberOf(args, 'where'), `${call.model}.${call.operation}: where`);
  return await call.query(args);
}

async function checkRelations<Args, Result>(call: Call<Args, Result>): Promise<Result> {
  const args = argumentsOf(call);
  for (const [name, write] of relationWritesIn({ ...call, args })) {
    checkNested(write, `${call.model}.${call.operation}: ${name}`);
  }
  return await call.query(args);
}

/** As in `items: { deleteMany: { label } }`, at any depth. */
function checkNested(write: unknown, path: string): void {
  for (const [name, inner] of partsOf(write)) {
    const at = `${path}.${name}`;
    if (name === 'deleteMany') assertDefined(inner, at);
    else if (name !== 'updateMany') checkNested(inner, at);
    else for (const one of [inner].flat()) assertDefined(memberOf(one, 'where'), `${at}.where`);
  }
}

function assertDefined(filter: unknown, path: string): void {
  for (const [name, value] of partsOf(filter)) {
    if (value === undefined && !OPERATORS.includes(name)) {
      throw new TypeError(
        `${path}.${name} is undefined. Prisma would drop that condition, and could change too many rows.`,
      );
    }
    assertDefined(value, `${path}.${name}`);
  }
}

/** Bytes, and a reference to a field such as `prisma.post.fields.title`, are single values. */
function partsOf(value: unknown): [string, unknown][] {
  const isSingle =
    ArrayBuffer.isView(value) || memberOf(value, '_toGraphQLInputType') !== undefined;
  return isSingle ? [] : membersOf(value);
}
