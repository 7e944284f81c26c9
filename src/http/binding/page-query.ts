import { z } from 'zod';
import { choice, wholeNumber } from './fields.js';

type PageQuery<Field extends string> = z.ZodObject<{
  pageNo: z.ZodType<number>;
  pageSize: z.ZodType<number>;
  sortBy: z.ZodType<Field | 'id'>;
  sortDir: z.ZodType<'asc' | 'desc'>;
}>;

export function pageQuery<Field extends string>(fields: readonly Field[]): PageQuery<Field> {
  return z.object({
    pageNo: orElse(wholeNumber('pageNo', 0, Infinity), 0),
    pageSize: orElse(wholeNumber('pageSize', 1, 100), 10),
    sortBy: orElse(choice<Field | 'id'>('sortBy', fields), 'id'),
    sortDir: orElse(choice('sortDir', ['asc', 'desc']), 'asc'),
  });
}

/** A default that the API reference shows too. */
function orElse<T>(field: z.ZodType<T>, value: T): z.ZodType<T> {
  return field.default(value as z.util.NoUndefined<T>).meta({ ...field.meta(), default: value });
}
