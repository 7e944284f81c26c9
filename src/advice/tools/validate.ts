import type { FieldError } from '../errors/fault.js';
import { memberOf, textOf } from '../errors/members.js';
import { ValidationFailed } from '../errors/request-errors.js';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
  readonly code?: unknown;
  /** A custom check names its own field-error code here, as `params: { code }`. */
  readonly params?: unknown;
}

type Result<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** Each `{}` in a request's array could otherwise cost the answer a few hundred bytes. */
const MOST_ERRORS = 100;

/** Any Standard Schema, such as those of zod, valibot and arktype. */
interface Schema<T> {
  readonly '~standard': { readonly validate: (input: unknown) => Result<T> | Promise<Result<T>> };
}

/**
 * Parses something that the client sent. A `ZodError` says nothing of whose data was wrong, so
 * only a failure here is a 400: one from a plain `parse` is our own bug.
 *
 * @example
 * const order = validate(orderSchema, req.body);
 */
export function validate<T>(schema: Schema<T>, input: unknown): T {
  const result = schema['~standard'].validate(input);
  if (!(result instanceof Promise)) return valueOf(result, input);
  result.catch(() => undefined);
  // zod also gives a promise for a check that threw. Its `parse` throws that with its own stack.
  const parse = memberOf(schema, 'parse');
  try {
    if (typeof parse === 'function') return parse.call(schema, input) as T;
  } catch (error) {
    if (!/synchronous parse/.test(String(error))) throw error;
  }
  throw new TypeError('This schema is asynchronous. Use validateAsync.');
}

/** `validate`, for a schema with asynchronous checks. */
export async function validateAsync<T>(schema: Schema<T>, input: unknown): Promise<T> {
  return valueOf(await schema['~standard'].validate(input), input);
}

function valueOf<T>(result: Result<T>, input: unknown): T {
  if (!result.issues) return result.value;
  // Copied first, because some libraries give their lists a class of their own.
  const issues = [...result.issues];
  const errors = issues.slice(0, MOST_ERRORS).map((issue) => fieldError(issue, input));
  const more = `${issues.length} values need correcting. Only the first ${MOST_ERRORS} are listed.`;
  throw new ValidationFailed(errors, issues.length > MOST_ERRORS ? more : undefined);
}

function fieldError({ path = [], code, message, params }: Issue, input: unknown): FieldError {
  const keys = [...path].map((part) => (typeof part === 'object' ? part.key : part));
  const field = keys.map(String).join('.') || 'body';
  const ownCode = textOf(params, 'code');
  if (ownCode) return { field, code: ownCode, message };
  const value = keys.reduce((parent, key): unknown => Reflect.get(Object(parent), key), input);
  if (value === undefined) return { field, code: 'required', message };
  return { field, code: typeof code === 'string' ? code : 'invalid', message };
}
