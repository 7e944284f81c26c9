import { z } from 'zod';
import { prose, text } from '../http/binding/fields.js';
import { pageQuery } from '../http/binding/page-query.js';
import { timestamp } from '../http/openapi/schemas.js';

export const postSchema = z
  .object({
    id: z.int().meta({ example: 1 }),
    title: z.string().meta({ example: 'Fail well' }),
    description: z.string().meta({ example: 'Why error handling deserves a design.' }),
    content: z.string().meta({ example: 'Every program fails. Good ones say how.' }),
    createdAt: timestamp,
    updatedAt: timestamp,
  })
  .meta({ id: 'Post' });

export const postInput = z
  .object({
    title: text('Title', 200, 'Fail well'),
    description: text('Description', 500, 'Why error handling deserves a design.'),
    content: prose('Content', 100_000, 'Every program fails. Good ones say how.'),
  })
  .meta({ id: 'PostInput' });

export const postQuery = pageQuery(postSchema.keyof().options);

export type Post = z.output<typeof postSchema>;
export type PostInput = z.output<typeof postInput>;
export type PostQuery = z.output<typeof postQuery>;
