import type { FieldError } from '../errors/fault.js';
import { ValidationFailed } from '../errors/request-errors.js';

interface Issue {
  readonly path: readonly PropertyKey[];
  readonly code: string;
  readonly message: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

/** The part of a zod schema that is needed here, so that the kernel does not load zod. */
export interface Schema<T> {
  safeParse(
    input: unknown,
  ): { success: true; data: T } | { success: false; error: { issues: readonly Issue[] } };
}

/**
 * Parses something that the client sent. A `ZodError` says nothing of whose data was wrong, so
 * only a failure here is a 400: one from a plain `parse` is our own bug.
 */
export function validate<T>(schema: Schema<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new ValidationFailed(result.error.issues.map((issue) => fieldError(issue, input)));
}

function fieldError({ path, code, message, params }: Issue, input: unknown): FieldError {
  const field = path.map(String).join('.') || 'body';
  if (typeof params?.code === 'string') return { field, code: params.code, message };
  const value = path.reduce((parent, key): unknown => Reflect.get(Object(parent), key), input);
  return { field, code: value === undefined ? 'required' : code, message };
}
