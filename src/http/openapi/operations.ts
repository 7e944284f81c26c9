import type { z } from 'zod';
import type { Fault, Method } from '../../advice/index.js';
import type { DeclaringClass } from '../../errors/catalogue.js';
import { pageSchema } from './schemas.js';

export interface Operation {
  readonly id: string;
  readonly summary: string;
  readonly query?: z.ZodObject;
  readonly body?: z.ZodObject;
  /** The body that `/docs` offers. Default: the examples of its fields. */
  readonly example?: object | undefined;
  /** Default: 200. */
  readonly status?: number;
  /** A schema for JSON, or the exact words of an `okText` answer. A 204 has neither. */
  readonly returns?: z.ZodType | string;
  /** The JSON answer that `/docs` shows. Default: the examples of its fields. */
  readonly responseExample?: object;
  /** Set it if the route calls `write` from inside an action of its own, where that cannot be seen. */
  readonly usesWrite?: boolean;
  /** Its own errors. Those that follow from its input and its guards are added to them. */
  readonly throws?: readonly DeclaringClass[];
  /** As the API's `errorExamples`, for an error whose words differ from one operation to the next. */
  readonly errorExamples?: readonly Fault[];
}

export interface ApiDescription {
  readonly tag: string;
  /** By route, as in `get /api/posts/:id`. */
  readonly operations: Readonly<Record<`${Method} /${string}`, Operation>>;
  /**
   * Errors as they are thrown, whose message and field errors `/docs` shows for their code.
   * Without one, it shows the message that the class declares, or else its meaning.
   */
  readonly errorExamples?: readonly Fault[];
}

interface CrudDescription {
  readonly name: string;
  readonly path: `/${string}`;
  readonly item: z.ZodType;
  readonly input: z.ZodObject;
  /** A body for the PUT. The fields' own examples would repeat a unique value of the POST. */
  readonly updateExample?: object;
  readonly query: z.ZodObject;
  readonly deleted: string;
  readonly notFound: DeclaringClass;
  /** What a unique column can refuse. */
  readonly taken?: readonly DeclaringClass[];
  /** What else can refuse a change or a deletion. */
  readonly locked?: readonly DeclaringClass[];
  /** Such a refusal as it is thrown, for each of the two. */
  readonly lockedExamples?: Readonly<Record<'update' | 'delete', readonly Fault[]>>;
}

/** The five operations that every resource has. */
export function crudOperations(crud: CrudDescription): ApiDescription['operations'] {
  const { name, path, item, input, query, deleted, notFound, taken = [], locked = [] } = crud;
  const noun = name.toLowerCase();
  const operations: [string, Operation][] = [
    [
      `get ${path}`,
      {
        id: `list${name}s`,
        summary: `List ${noun}s, a page at a time`,
        query,
        returns: pageSchema(name, item),
      },
    ],
    [
      `post ${path}`,
      {
        id: `create${name}`,
        summary: `Create one ${noun}`,
        body: input,
        status: 201,
        returns: item,
        throws: taken,
      },
    ],
    [
      `get ${path}/:id`,
      { id: `get${name}`, summary: `Read one ${noun}`, returns: item, throws: [notFound] },
    ],
    [
      `put ${path}/:id`,
      {
        id: `update${name}`,
        summary: `Replace one ${noun}`,
        body: input,
        example: crud.updateExample,
        returns: item,
        throws: [notFound, ...taken, ...locked],
        errorExamples: crud.lockedExamples?.update,
      },
    ],
    [
      `delete ${path}/:id`,
      {
        id: `delete${name}`,
        summary: `Delete one ${noun}`,
        returns: deleted,
        throws: [notFound, ...locked],
        errorExamples: crud.lockedExamples?.delete,
      },
    ],
  ];
  return Object.fromEntries(operations);
}
