// zod-to-openapi's generator, with two of its faults mended. It has no option or hook for either, so
// this file wraps two of its private methods. That is why package.json pins its version.
import {
  getOpenApiMetadata,
  getRefId,
  OpenApiGeneratorV31,
  type OpenAPIRegistry,
  type RouteConfig,
} from '@asteasolutions/zod-to-openapi';
import { z } from 'zod';
import { layersOf } from '../binding/schema-parts.js';

interface JsonSchema {
  readonly type?: string | string[];
  readonly enum?: unknown[];
  readonly anyOf?: JsonSchema[];
}

type Describe = (schema: z.ZodType) => JsonSchema;

interface PrivateMethods {
  generatePath: (route: RouteConfig) => unknown;
  /** Describes a schema, and calls itself for each part of that. */
  generateSchemaWithRef: Describe;
}

/** A function that calls itself makes a new schema at each level, so only the depth shows that it has no end. */
const DEEPEST = 100;

/** `onEndless` is called for each route in which a part had to be described as any value. */
export function createGenerator(
  registry: OpenAPIRegistry,
  onEndless: (route: RouteConfig) => void,
): OpenApiGeneratorV31 {
  const generator = new OpenApiGeneratorV31(registry.definitions);
  const inner = (generator as unknown as { generator: PrivateMethods }).generator;
  const describePath = inner.generatePath.bind(inner);
  const describe = inner.generateSchemaWithRef.bind(inner);
  let loops = 0;

  inner.generateSchemaWithRef = stoppingAtLoops(
    (schema) => withNull(schema, describe(schema)),
    () => (loops += 1),
  );
  inner.generatePath = (route): unknown => {
    const before = loops;
    const path = describePath(route);
    if (loops > before) onEndless(route);
    return path;
  };
  return generator;
}

/** Where `meta` gives a type, as it does for every field, the generator overlooks a `nullable` around it. */
function withNull(schema: z.ZodType, described: JsonSchema): JsonSchema {
  const hasNullable = layersOf(schema).some((layer) => layer instanceof z.ZodNullable);
  if (!hasNullable) return described;
  if (described.type) {
    const type = [...new Set([described.type, 'null'].flat())];
    const choices = described.enum && { enum: [...new Set([...described.enum, null])] };
    return { ...described, type, ...choices };
  }
  // The component that this refers to may refuse `null`.
  const refers =
    'allOf' in described || ('$ref' in described && 'type' in getOpenApiMetadata(schema));
  return refers ? { anyOf: [described, { type: 'null' }] } : described;
}

class Loop extends Error {
  constructor(readonly start: z.ZodType | undefined) {
    super('A schema contains itself.');
  }
}

/** The generator follows a schema that contains itself until the stack overflows. This makes it any value. */
function stoppingAtLoops(describe: Describe, onLoop: () => void): Describe {
  let parents: z.ZodType[] = [];
  return (schema) => {
    const before = parents;
    // A loop that passes through an id ends there, in a reference.
    if (getRefId(schema)) parents = [];
    else if (before.includes(schema)) throw new Loop(schema);
    else if (before.length > DEEPEST) throw new Loop(before[1]);
    else parents = [...before, schema];
    try {
      return describe(schema);
    } catch (error) {
      if (!(error instanceof Loop) || error.start !== schema) throw error;
      onLoop();
      return {};
    } finally {
      parents = before;
    }
  };
}
