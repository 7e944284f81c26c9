// zod-to-openapi's generator, with three of its faults mended. It has no option or hook for them, so
// this file wraps three of its private methods. That is why package.json pins its version.
import {
  getOpenApiMetadata,
  getRefId,
  OpenApiGeneratorV31,
  type OpenAPIRegistry,
  type RouteConfig,
} from '@asteasolutions/zod-to-openapi';
import type { z } from 'zod';
import { describeOutput, hasNullable, type Side } from './pipes.js';

interface JsonSchema {
  readonly type?: string | string[];
  readonly enum?: unknown[];
  readonly anyOf?: JsonSchema[];
}

type Describe = (schema: z.ZodType) => JsonSchema;

interface PrivateMethods {
  generatePath: (route: RouteConfig) => unknown;
  getResponse: (response: unknown) => unknown;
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
  const inRequests = idsIn(registry, (route) => ({ ...route, responses: {} }));
  const inResponses = idsIn(registry, onlySuccess);
  const shared = inRequests.filter((id) => inResponses.includes(id));
  return mendedGenerator(registry.definitions, shared, onEndless);
}

/** The errors have none of an owner's schemas, and take the longest to describe. */
function onlySuccess({ method, path, responses }: RouteConfig): RouteConfig {
  const successes = Object.entries(responses).filter(([status]) => Number(status) < 400);
  return { method, path, responses: Object.fromEntries(successes) };
}

/** The ids of the schemas that one part of the routes uses. */
function idsIn(
  { definitions }: OpenAPIRegistry,
  partOf: (route: RouteConfig) => RouteConfig,
): string[] {
  const parts = definitions.map((one) =>
    one.type === 'route' ? { ...one, route: partOf(one.route) } : one,
  );
  return Object.keys(mendedGenerator(parts, []).generateComponents().components?.schemas ?? {});
}

function mendedGenerator(
  definitions: OpenAPIRegistry['definitions'],
  sharedIds: readonly string[],
  onEndless?: (route: RouteConfig) => void,
): OpenApiGeneratorV31 {
  const generator = new OpenApiGeneratorV31(definitions);
  const inner = (generator as unknown as { generator: PrivateMethods }).generator;
  const describePath = inner.generatePath.bind(inner);
  const describeResponse = inner.getResponse.bind(inner);
  const describe = inner.generateSchemaWithRef.bind(inner);
  let loops = 0;
  let side: Side = 'request';

  function on<T>(newSide: Side, work: () => T): T {
    const before = side;
    side = newSide;
    try {
      return work();
    } finally {
      side = before;
    }
  }

  function describeForSide(schema: z.ZodType): JsonSchema {
    const id = getRefId(schema);
    const output = side === 'response' && !id ? describeOutput(schema) : undefined;
    if (output) return output;
    const described = on(id && sharedIds.includes(id) ? 'both' : side, () => describe(schema));
    return hasNullable(schema, side) ? withNull(schema, described) : described;
  }

  inner.generateSchemaWithRef = stoppingAtLoops(describeForSide, () => (loops += 1));
  inner.getResponse = (response): unknown => on('response', () => describeResponse(response));
  inner.generatePath = (route): unknown => {
    const before = loops;
    const path = describePath(route);
    if (loops > before) onEndless?.(route);
    return path;
  };
  return generator;
}

/** Where `meta` gives a type, as it does for every field, the generator overlooks a `nullable` around it. */
function withNull(schema: z.ZodType, described: JsonSchema): JsonSchema {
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
