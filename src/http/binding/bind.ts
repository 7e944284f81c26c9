import type { Request } from 'express';
import { z } from 'zod';
import { bindingOf, validate, ValidationFailed } from '../../advice/index.js';
import { withEmptyValues } from './empty-values.js';
import { withRules } from './field.js';
import { id } from './fields.js';
import { readJson } from './json.js';
import { cleanMember, isExactlyOptional, withLists } from './top-level.js';
import { readForm, readQuery } from './url-encoded.js';

type Source = Readonly<Record<string, unknown>>;

/** By the name of the parameter. Making a schema takes longer than the rest of a request. */
const idSchemas = new Map<string, z.ZodObject>();

/** By the names of its members, since a route may make its schema anew for each request. */
const warnedOf = new Set<string>();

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
  return bind(req, schema, withLists(await readForm(req), schema));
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

/** The one step through which all input passes. What the schema does not name is ignored. */
function bind<S extends z.ZodObject>(req: Request, schema: S, source: Source): z.output<S> {
  if (schema.def.catchall) warnOfCatchall(req, Object.keys(schema.shape).join(', '));
  const rules = bindingOf(req);
  const members: Record<string, unknown> = {};
  for (const [name, member] of Object.entries<z.ZodType>(schema.shape)) {
    const value = cleanMember(source[name], member, rules);
    if (value !== undefined || !isExactlyOptional(member)) members[name] = value;
  }
  return withRules(rules, () => validate<z.output<S>>(withEmptyValues(schema), members));
}

function warnOfCatchall(req: Request, names: string): void {
  if (warnedOf.has(names)) return;
  warnedOf.add(names);
  // An app that has taken only the binders has no request log.
  (req.log as Request['log'] | undefined)?.warn(
    `The binders read only the members that a schema names (${names}), so its strictObject, looseObject ` +
      'or catchall does nothing. To heed it, use validate(schema, await readJson(req)).',
  );
}
