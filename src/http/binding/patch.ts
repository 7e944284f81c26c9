import { z } from 'zod';
import { acceptsNull } from './empty-values.js';
import { isEmpty } from './field.js';
import { layersOf } from './schema-parts.js';

type PatchOf<Shape extends z.ZodRawShape> = z.ZodObject<{
  [Name in keyof Shape]: z.ZodExactOptional<z.ZodType<Exclude<z.output<Shape[Name]>, undefined>>>;
}>;

/** The member of a create that stands behind each check for blanks. */
const created = new WeakMap<object, z.ZodType>();

/**
 * The schema of a PATCH, from that of a create. A member that is left out is not in the result, and gets
 * no default. A blank or `null` is `null` if the member accepts that, and otherwise an error.
 * Like `partial`, it throws if the object has a refinement, which may need a member that is left out.
 *
 * @example
 * const productPatch = patchOf(productInput); // Once, because making a schema is slow.
 * const changes = await bindJson(req, productPatch); // For each request.
 */
export function patchOf<Shape extends z.ZodRawShape>(
  schema: z.ZodObject<Shape, z.core.$ZodObjectConfig>,
): PatchOf<Shape> {
  if (schema.def.checks?.length) {
    throw new TypeError(
      'patchOf takes an object with no refinement. Check the merged record instead.',
    );
  }
  const members = Object.entries(schema.shape).map(([name, member]) => [
    name,
    patchMember(name, member as z.ZodType),
  ]);
  return schema.extend(Object.fromEntries(members) as z.ZodRawShape) as unknown as PatchOf<Shape>;
}

/** For a member of `patchOf`'s result, the schema that a create reads it with. */
export function createdWith(schema: z.ZodType): z.ZodType | undefined {
  return layersOf(schema, ['in'])
    .map((layer) => created.get(layer))
    .find(Boolean);
}

function patchMember(name: string, member: z.ZodType): z.ZodType {
  const checkBlank = z.transform((value: unknown, { issues }) => {
    if (value === undefined || !isEmpty(value)) return value;
    // A member that turns `null` into nothing would be ignored.
    if (acceptsNull(member) && member.parse(null) !== undefined) return null;
    const message = `${name} cannot be cleared. Give it a value, or leave it out.`;
    issues.push({ code: 'custom', input: value, message, params: { code: 'required' } });
    return z.NEVER;
  });
  created.set(checkBlank, member);
  // `exactOptional` drops what a default makes of a missing member. The API reference looks for `optional`.
  return z.exactOptional(z.pipe(checkBlank, z.optional(withoutDefault(member))));
}

/** So that the API reference offers none. A default that carries a check or a description has to stay. */
function withoutDefault(member: z.ZodType): z.ZodType {
  const isBare = member instanceof z.ZodDefault && !member.def.checks?.length && !member.meta();
  return isBare ? (member.unwrap() as z.ZodType) : member;
}
