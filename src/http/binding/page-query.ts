import { z } from 'zod';
import { choice, wholeNumber } from './fields.js';

export type PageQuery<Field extends string> = z.ZodObject<{
  pageNo: z.ZodType<number>;
  pageSize: z.ZodType<number>;
  sortBy: z.ZodType<Field | 'id'>;
  sortDir: z.ZodType<'asc' | 'desc'>;
}>;

export function pageQuery<Field extends string>(fields: readonly Field[]): PageQuery<Field> {
  return z.object({
    pageNo: wholeNumber('pageNo', 0).default(0),
    pageSize: wholeNumber('pageSize', 1, 100).default(10),
    sortBy: choice<Field | 'id'>('sortBy', fields).default('id'),
    sortDir: choice('sortDir', ['asc', 'desc']).default('asc'),
  });
}
