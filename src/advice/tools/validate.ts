import type { FieldError } from '../errors/fault.js';
import { ValidationFailed } from '../errors/request-errors.js';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
  readonly code?: string;
  /** A custom check names its own field-error code here, as `params: { code }`. */
  readonly params?: Readonly<Record<string, unknown>>;
}

type Result<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** What is used of a zod schema. Its Standard Schema side reports issues and builds no `ZodError`. */
export interface Schema<T> {
  parse(input: unknown): T;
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
  if (result instanceof Promise) {
    // A check threw, or is async. Either is our bug, and `parse` throws it with its own stack.
    result.catch(() => undefined);
    return schema.parse(input);
  }
  if (!result.issues) return result.value;
  throw new ValidationFailed(result.issues.map((issue) => fieldError(issue, input)));
}

function fieldError(
  { path = [], code = 'invalid', message, params }: Issue,
  input: unknown,
): FieldError {
  const keys = path.map((part) => (typeof part === 'object' ? part.key : part));
  const field = keys.map(String).join('.') || 'body';
  if (typeof params?.code === 'string') return { field, code: params.code, message };
  const value = keys.reduce((parent, key): unknown => Reflect.get(Object(parent), key), input);
  return { field, code: value === undefined ? 'required' : code, message };
}
