// What a zod schema is made of. All that depends on zod's `_zod` is in this file.
import { z } from 'zod';

type Schema = z.core.$ZodType;
type PipeEnd = 'in' | 'out';

/** The members of a definition that hold a schema, or a list of them. */
const PARTS = [
  ...['innerType', 'in', 'out', 'options', 'left', 'right'],
  ...['element', 'items', 'rest', 'valueType', 'catchall'],
];

/** The schema, and those that get the same value, as the inside of `optional` does. */
export function layersOf(schema: Schema, pipeEnds: readonly PipeEnd[] = ['in', 'out']): Schema[] {
  // A set, because a schema may lead back to itself. The loop also visits what it adds.
  const layers = new Set([schema]);
  for (const layer of layers) {
    for (const inner of insideOf(layer, pipeEnds)) layers.add(inner);
  }
  return [...layers];
}

function insideOf(schema: Schema, pipeEnds: readonly PipeEnd[]): readonly Schema[] {
  if (schema instanceof z.ZodPipe) return pipeEnds.map((end) => schema[end]);
  if (schema instanceof z.ZodUnion) return schema.options;
  if (schema instanceof z.ZodLazy) return [schema._zod.innerType];
  const { def } = schema._zod;
  return 'innerType' in def ? [def.innerType as Schema] : [];
}

/** A copy of the schema with each of its parts replaced, or the schema itself if it has none. */
export function mapParts(schema: Schema, replace: (part: Schema) => Schema): Schema {
  const changes: Record<string, unknown> = {};
  for (const name of PARTS) {
    const part = Reflect.get(schema._zod.def, name) as Schema | Schema[] | null | undefined;
    if (part) changes[name] = Array.isArray(part) ? part.map(replace) : replace(part);
  }
  // These two may contain themselves, so their parts are replaced only when zod asks for them.
  if (schema instanceof z.ZodLazy) {
    changes.getter = (): Schema => replace(schema.unwrap());
    changes._cachedInner = undefined;
  }
  if (schema instanceof z.ZodObject) {
    const shape = {};
    for (const [name, part] of Object.entries<Schema>(schema.shape)) {
      Object.defineProperty(shape, name, { enumerable: true, get: () => replace(part) });
    }
    changes.shape = shape;
  }
  return Object.keys(changes).length > 0 ? copyOf(schema, changes) : schema;
}

/** A copy that changes its result before its own checks see that. */
export function withOutput<T>(schema: Schema, change: (output: T) => T): Schema {
  return copyOf(schema, { checks: [z.overwrite(change), ...(schema._zod.def.checks ?? [])] });
}

/** A copy that changes its input first. `z.preprocess` would also change what an absent member gives. */
export function withInput(schema: Schema, change: (input: unknown) => unknown): Schema {
  const copy = copyOf(schema, {});
  const run = copy._zod.run.bind(copy._zod);
  copy._zod.run = (payload, context) => {
    payload.value = change(payload.value);
    return run(payload, context);
  };
  return copy;
}

/** Not with a spread, which would call the getter of a default and keep its one result. */
function copyOf(schema: Schema, changes: object): Schema {
  return z.clone(schema, z.core.util.mergeDefs(schema._zod.def, changes) as z.core.$ZodTypeDef);
}
