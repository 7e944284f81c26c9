// A pipe reads one kind of value and gives another. A request is described by the first, a response by the second.
import { getOpenApiMetadata } from '@asteasolutions/zod-to-openapi';
import { z } from 'zod';
import { Field } from '../binding/field.js';
import { layersOf } from '../binding/schema-parts.js';

/** `both` is for a schema with an id that requests and responses share. It has only one description. */
export type Side = 'request' | 'response' | 'both';

export function hasNullable(schema: z.ZodType, side: Side): boolean {
  const layers = side === 'request' ? inputLayers(schema) : layersOf(schema);
  return layers.some((layer) => layer instanceof z.ZodNullable);
}

function inputLayers(schema: z.ZodType): z.core.$ZodType[] {
  const layers = new Set(layersOf(schema, ['in']));
  for (const layer of layers) {
    if (!(layer instanceof z.ZodPipe) || !isPreprocess(layer)) continue;
    for (const inner of layersOf(layer.out, ['in'])) layers.add(inner);
  }
  return [...layers];
}

/** Its input is a bare function, as in `patchOf`, so only its output says what to send. */
function isPreprocess(pipe: z.ZodPipe): boolean {
  return pipe.in instanceof z.ZodTransform && !(pipe.in instanceof Field);
}

/** What a pipe gives, if zod can tell. The generator itself looks only at what a pipe reads. */
export function describeOutput(schema: z.ZodType): object | undefined {
  const isPipe = layersOf(schema, ['out']).some(
    (layer) => layer instanceof z.ZodPipe && !isPreprocess(layer),
  );
  if (!isPipe) return undefined;
  try {
    const { description } = getOpenApiMetadata(schema) as z.GlobalMeta;
    const described = {
      description,
      ...z.toJSONSchema(schema, { io: 'output', override: leaveOpen }),
      $schema: undefined,
    };
    // zod's references do not lead to the document's components.
    return JSON.stringify(described).includes('"$ref"') ? undefined : described;
  } catch {
    // It ends in a transform, or in a value that JSON does not have.
    return undefined;
  }
}

/** zod closes each object of an output. The generator does not, so that a later release may add a member. */
function leaveOpen(part: { zodSchema: unknown; jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  if (part.zodSchema instanceof z.ZodObject && !part.zodSchema.def.catchall)
    delete part.jsonSchema.additionalProperties;
}
