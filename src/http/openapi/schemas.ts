import { z } from 'zod';

export const EXAMPLE_TIME = '2026-12-20T14:13:47.572Z';

/** A `Date` in the program, and ISO text in JSON. */
export const timestamp = z
  .date()
  .meta({ type: 'string', format: 'date-time', example: EXAMPLE_TIME });

export function pageSchema(name: string, item: z.ZodType): z.ZodType {
  const count = z.int().min(0);
  return z
    .object({
      content: z.array(item),
      pageNo: count.meta({ example: 0 }),
      pageSize: z.int().min(1).meta({ example: 10 }),
      totalElements: count.meta({ example: 1 }),
      totalPages: count.meta({ example: 1 }),
      last: z.boolean().meta({ example: true }),
    })
    .meta({ id: `${name}Page` });
}

const fieldError = z
  .object({ field: z.string(), code: z.string(), message: z.string() })
  .meta({ id: 'FieldError' });

/** The members of both error bodies. Add each of your `attributes` here, with `.meta({ example })`. */
const common = {
  status: z.int().min(400).max(599),
  code: z.string().describe('Stable. Branch on this, never on the message.'),
  timestamp: z.iso.datetime(),
  requestId: z.string(),
  errors: z.array(fieldError).optional(),
  trace: z.string().optional().describe('Only where the operator has turned traces on.'),
};

/** The members that have an example of their own, which the example of every error then shows. */
export const commonExamples = Object.fromEntries(
  Object.entries(common).flatMap(([name, member]) => {
    const example = member.meta()?.example;
    return example === undefined ? [] : [[name, example] as const];
  }),
);

export const errorDetailsSchema = z
  .object({
    ...common,
    error: z.string(),
    message: z.string(),
    details: z.string(),
    path: z.string(),
  })
  .meta({ id: 'ErrorDetails' });

export const problemDetailsSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    detail: z.string(),
    instance: z.string(),
    ...common,
  })
  .meta({ id: 'ProblemDetails', description: 'RFC 9457. Ask for `application/problem+json`.' });
