import type { Request } from 'express';
import { z } from 'zod';
import { bindingOf, validate, ValidationFailed } from '../../advice/index.js';
import { withEmptyValues } from './empty-values.js';
import { withRules } from './field.js';
import { id } from './fields.js';
import { readJson } from './json.js';
import { cleanMember, isExactlyOptional, withLists } from './top-level.js';
import { hasParsedMultipart, readForm, readQuery, type Values } from './url-encoded.js';

type Source = Readonly<Record<string, unknown>>;

/** By the name of the parameter. Making a schema takes longer than the rest of a request. */
const idSchemas = new Map<string, z.ZodObject>();

/** What our own partials add to a form. writes/merge.ts explains each. */
const HIDDEN_FIELD = /^_(key$|version$|shown$|choice_)/;

/** Reads an id from the path. For `/posts/:postId/comments/:id`, call it with `'postId'` and without. */
export function bindId(req: Request, name = 'id'): bigint {
  if (!(name in req.params)) throw new TypeError(`This route has no parameter :${name}.`);
  const schema = idSchemas.get(name) ?? z.object({ [name]: id });
  idSchemas.set(name, schema);
  return bind(req, schema, req.params)[name] as bigint;
}

export function bindQuery<S extends z.ZodObject>(req: Request, schema: S): z.output<S> {
  return bind(req, schema, withLists(readQuery(req), schema));
}

export async function bindForm<S extends z.ZodObject>(
  req: Request,
  schema: S,
): Promise<z.output<S>> {
  const values = withLists(await readForm(req), schema);
  const isOurs = (name: string): boolean =>
    HIDDEN_FIELD.test(name) || (hasParsedMultipart(req) && isAlias(name, values, schema));
  return bind(req, schema, values, isOurs);
}

/** A list that multer has read stands under `tags`, `tags[]` and `tags[0]`. Only one of them counts. */
function isAlias(name: string, values: Values, { shape }: z.ZodObject): boolean {
  const listOf = (spelling: string): string => spelling.replace(/\[\d*\]$/, '');
  const isNamed = Object.keys(shape).map(listOf).includes(listOf(name));
  return isNamed || (name !== listOf(name) && listOf(name) in values);
}

export async function bindJson<S extends z.ZodObject>(
  req: Request,
  schema: S,
): Promise<z.output<S>> {
  const body = await readJson(req);
  if (body === undefined) return bind(req, schema, {});
  if (typeof body === 'object' && body !== null && !Array.isArray(body)) {
    return bind(req, schema, body as Source);
  }
  throw notAnObject(schema);
}

export function notAnObject(schema: z.ZodObject): ValidationFailed {
  const message = `Send a JSON object with ${Object.keys(schema.shape).join(', ')}.`;
  return new ValidationFailed([{ field: 'body', code: 'invalid_type', message }]);
}

/** The one step through which all input passes. `isOurs` picks the names that are no unknown members. */
function bind<S extends z.ZodObject>(
  req: Request,
  schema: S,
  source: Source,
  isOurs?: (name: string) => boolean,
): z.output<S> {
  const rules = bindingOf(req);
  // They reach zod as they were sent, and a `strictObject`, `looseObject` or `catchall` decides.
  const unknown = Object.entries(schema.def.catchall ? source : {}).filter(
    ([name]) => !Object.hasOwn(schema.shape, name) && !isOurs?.(name),
  );
  const members = Object.fromEntries(unknown);
  for (const [name, member] of Object.entries<z.ZodType>(schema.shape)) {
    const value = cleanMember(source[name], member, rules);
    if (value !== undefined || !isExactlyOptional(member)) members[name] = value;
  }
  return withRules(rules, () => validate<z.output<S>>(withEmptyValues(schema), members));
}
