// What a log says of an error.
import { thrownValueOf } from './causes.js';
import { attempt, memberOf, messageOf, textOf } from './members.js';
import { printed } from './outline.js';

/**
 * Prisma prints the whole of a query that it refuses, and after an empty line says which argument is
 * wrong. Its default format names a source file first, and closes the query with `})`.
 */
const PRISMA_ARGUMENTS = /(?<=` invocation(?::| in\n.*)\n)\n[^]*\}\)?\n(?=\n)/;

/** An error's message, without the values of a query that Prisma has refused. */
export function messageForLog(error: Error): string {
  return messageOf(error).replace(PRISMA_ARGUMENTS, '');
}

/** An error's own text, numbers and booleans. An HTTP client's keeps its credentials in nested objects. */
export function plainMembersOf(error: Error): string[] {
  // A thrown object counts as an error if it has a message.
  const thrown = thrownValueOf(error);
  const isError = thrown === error || textOf(thrown, 'message') !== '';
  return (attempt(() => (isError ? Object.keys(thrown as object) : [])) ?? [])
    .filter((name) => !['name', 'message', 'stack'].includes(name))
    .map((name) => [name, memberOf(thrown, name)] as const)
    .filter(([, value]) => ['string', 'number', 'bigint', 'boolean'].includes(typeof value))
    .slice(0, 50)
    .map(([name, value]) => `${name}: ${printed(value)}`);
}
