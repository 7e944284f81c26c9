// What can be told of a Prisma call before it is made.
import { memberOf } from '../../advice/index.js';
import { Prisma } from '../generated/client.js';

export interface PrismaCall {
  /** Absent for raw SQL. */
  readonly model?: string | undefined;
  readonly operation: string;
  readonly args: unknown;
}

/** Such a call is several statements, so it can fail halfway. Only a write of one row can be one. */
export function writesToRelation(call: PrismaCall): boolean {
  return (
    ['create', 'update', 'upsert'].includes(call.operation) && relationWritesIn(call).length > 0
  );
}

/** What a write of one row does to each of its relations, by the relation's name. */
export function relationWritesIn({ model = '', args }: PrismaCall): [string, unknown][] {
  const columns = columnsOf(model);
  return ['data', 'create', 'update']
    .flatMap((name) => membersOf(memberOf(args, name)))
    .filter(([name, value]) => value !== undefined && !Object.hasOwn(columns, name));
}

/** Every other field of the model is a relation. */
function columnsOf(model: string): object {
  const name = `${model.charAt(0).toUpperCase()}${model.slice(1)}ScalarFieldEnum`;
  return memberOf(Prisma, name) ?? {};
}

/** As Prisma reads them: through `toJSON`, and with those that are inherited. */
export function membersOf(data: unknown): [string, unknown][] {
  const toJSON = memberOf(data, 'toJSON');
  const json: unknown = typeof toJSON === 'function' ? toJSON.call(data) : data;
  const members: [string, unknown][] = [];
  if (typeof json !== 'object') return members;
  for (const name in json) members.push([name, memberOf(json, name)]);
  return members;
}

/** Raw SQL may write, so it does not count. */
export function isRead({ operation }: PrismaCall): boolean {
  return /^(find|count$|aggregate$|groupBy$)/.test(operation);
}
