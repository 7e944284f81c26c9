import {
  OpenAPIRegistry,
  type ResponseConfig,
  type RouteConfig,
} from '@asteasolutions/zod-to-openapi';
import type { Logger } from 'pino';
import { z } from 'zod';
import type { Controller, Route } from '../../advice/index.js';
import { version } from '../../process/package-files.js';
import { StartupError } from '../../process/startup-error.js';
import { needsToken } from '../guards.js';
import { exampleStore } from './error-examples.js';
import { errorResponses } from './error-responses.js';
import { createGenerator } from './generator.js';
import { requestHeaders, responseHeaders } from './headers.js';
import type { ApiDescription, Operation } from './operations.js';
import { parametersOf, pathTemplate } from './path-parameters.js';
import { UNROUTED } from './unrouted.js';

const INTRODUCTION =
  'Every failure has the same shape and a stable code: see the ' +
  '[error catalogue](/errors). For RFC 9457 problem details, send `Accept: application/problem+json`. ' +
  'An unknown path gets `ROUTE_NOT_FOUND`, and a wrong method `METHOD_NOT_ALLOWED`: each has an example ' +
  'among the components. A token is needed only where the operator has set `ADMIN_TOKEN`.';

const ENDLESS =
  'has a schema that contains itself, so the OpenAPI document describes that part as any value. ' +
  "Give such a schema an id where you define it, as in .meta({ id: 'Node' }). For z.json(), use " +
  "z.unknown(), or say what it holds, as in .meta({ type: 'object' }).";

export function openApiDocument(
  apis: readonly ApiDescription[],
  controllers: readonly Controller[],
  log: Logger,
): object {
  const registry = new OpenAPIRegistry();
  registry.registerComponent('securitySchemes', 'bearer', { type: 'http', scheme: 'bearer' });
  registry.registerComponent('securitySchemes', 'basic', { type: 'http', scheme: 'basic' });
  const share = exampleStore(registry);

  const routes = controllers.filter(({ tags }) => tags.includes('api')).flatMap((c) => c.routes);
  for (const route of routes) {
    const key = `${route.method} /${route.path.slice(1)}` as const;
    const api = apis.find(({ operations }) => key in operations);
    const operation = api?.operations[key];
    if (!api || !operation)
      throw new StartupError(
        `The route ${key} is not described. Add it to the operations of its feature's api.`,
      );
    const errors = errorResponses(route, operation, api.errorExamples ?? [], share);
    registry.registerPath({ tags: [api.tag], ...describe(route, operation, errors) });
  }
  for (const { example } of UNROUTED) {
    registry.registerComponent('examples', example.code, { value: example });
  }
  const generator = createGenerator(registry, ({ method, path }) => {
    log.warn(`The route ${method} ${path} ${ENDLESS}`);
  });
  return generator.generateDocument({
    openapi: '3.1.0',
    info: { title: 'Faultline API', version, description: INTRODUCTION },
    servers: [{ url: '/' }],
  });
}

function describe(
  route: Route,
  operation: Operation,
  errors: RouteConfig['responses'],
): RouteConfig {
  const { method, path, controller } = route;
  const { body, example, query, status = 200 } = operation;
  return {
    method,
    path: pathTemplate(path),
    operationId: operation.id,
    summary: operation.summary,
    security: needsToken(method, controller.tags) ? [{ bearer: [] }, { basic: [] }, {}] : [],
    request: {
      params: parametersOf(path),
      query,
      headers: requestHeaders(route, operation),
      body: body && { required: true, content: { 'application/json': { schema: body, example } } },
    },
    responses: { [status]: success(route, operation), ...errors },
  };
}

function success(route: Route, operation: Operation): ResponseConfig {
  const description = operation.status === 201 ? 'Created.' : 'Success.';
  return { description, headers: responseHeaders(route, operation), content: contentOf(operation) };
}

function contentOf({ returns, responseExample }: Operation): ResponseConfig['content'] {
  if (typeof returns === 'string') {
    const sentence = { schema: z.literal(returns) };
    return { 'text/plain': sentence, 'application/json': sentence };
  }
  return returns && { 'application/json': { schema: returns, example: responseExample } };
}
