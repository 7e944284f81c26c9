// A blank or `null` is `null` where a field accepts `null`, and otherwise counts as missing.
// A field cannot see whether it stands inside `nullable` or `optional`, so it answers "required".
// The input is then parsed again: with `null` in place of a blank, and with nothing in place of `null`.
import type { z } from 'zod';
import { memberOf, validate } from '../../advice/index.js';
import { isEmpty } from './field.js';

type Path = readonly PropertyKey[];

/** Like `validate`, with that rule at every depth. A member that is missing is not in the result. */
export function validateWithEmptyValues<S extends z.ZodObject>(
  schema: S,
  sent: Record<string, unknown>,
): z.output<S> {
  let input: unknown = sent;
  let maybeMissing: Path[] = Object.keys(sent).map((name) => [name]);
  let result = schema.safeParse(input);
  for (let empty = emptyPaths(result, input); empty.length > 0; empty = emptyPaths(result, input)) {
    input = withNextToTry(input, empty);
    maybeMissing = maybeMissing.concat(empty);
    result = schema.safeParse(input);
  }
  for (const path of maybeMissing) removeIfUndefined(result.data, path);
  // `validate` turns the issues into field errors. It is given the result, so nothing is parsed again.
  const outcome = result.success ? { value: result.data } : { issues: result.error.issues };
  return validate<z.output<S>>({ '~standard': { validate: () => outcome } }, input);
}

/** Where a field said "required" of a blank or `null`. */
function emptyPaths({ error }: z.ZodSafeParseResult<unknown>, input: unknown): Path[] {
  return requiredPaths(error?.issues ?? []).filter((path) => {
    const value = valueAt(input, path);
    return value !== undefined && isEmpty(value);
  });
}

function requiredPaths(issues: readonly z.core.$ZodIssue[]): Path[] {
  return issues.flatMap((issue) => {
    if (issue.code === 'invalid_union') {
      return requiredPaths(issue.errors.flat()).map((inner) => [...issue.path, ...inner]);
    }
    return issue.code === 'custom' && issue.params?.code === 'required' ? [issue.path] : [];
  });
}

/** It copies what it changes, because the input may be the app's `req.body`. */
function withNextToTry(value: unknown, paths: readonly Path[]): unknown {
  if (isEmpty(value)) return value === null ? undefined : null;
  const byKey = new Map<PropertyKey, Path[]>();
  for (const [key = '', ...rest] of paths) {
    const below = byKey.get(key) ?? [];
    below.push(rest);
    byKey.set(key, below);
  }
  const copy = Array.isArray(value) ? Array.from<unknown>(value) : { ...(value as object) };
  for (const [key, below] of byKey)
    Reflect.set(copy, key, withNextToTry(memberOf(value, String(key)), below));
  return copy;
}

/** Otherwise `{ ...stored, ...patch }` would wipe what the patch left out. */
function removeIfUndefined(output: unknown, path: Path): void {
  const owner = valueAt(output, path.slice(0, -1));
  const isObject = typeof owner === 'object' && owner !== null && !Array.isArray(owner);
  if (isObject && valueAt(output, path) === undefined)
    Reflect.deleteProperty(owner, path.at(-1) ?? '');
}

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (owner, key) => (typeof owner === 'object' ? memberOf(owner, String(key)) : undefined),
    root,
  );
}
