import type { ResponseConfig, ZodMediaTypeObject } from '@asteasolutions/zod-to-openapi';
import { z } from 'zod';
import * as kernel from '../../advice/index.js';
import { entryFor, type CatalogueEntry, type DeclaringClass } from '../../errors/catalogue.js';
import {
  IdempotencyKeyInUse,
  IdempotencyKeyReused,
  PreconditionFailed,
} from '../../errors/controller.errors.js';
import { DataAccessError, DatabaseUnavailable, StillReferenced } from '../../errors/dao.errors.js';
import { isWrite, needsToken } from '../guards.js';
import { exampleDetails, type ShareExample } from './error-examples.js';
import { isConditional, isKeyed } from './headers.js';
import type { Operation } from './operations.js';
import { examplePath } from './path-parameters.js';
import { refusalsOf } from './refusals.js';
import { commonExamples, errorDetailsSchema, problemDetailsSchema } from './schemas.js';

const ANY_REQUEST: readonly DeclaringClass[] = [
  kernel.MalformedRequest,
  kernel.RequestTimeout,
  kernel.ExpectationFailed,
  kernel.RateLimited,
  kernel.HeadersTooLarge,
  kernel.InternalError,
  kernel.HandlerTimeout,
  DataAccessError,
  DatabaseUnavailable,
];

const RETRY_AFTER = z.object({
  'Retry-After': z.int().optional().describe('If waiting may help: how many seconds to wait.'),
});

const ANY_WRITE = [kernel.Forbidden, kernel.PayloadTooLarge];
const ANY_KEY = [IdempotencyKeyInUse, IdempotencyKeyReused];
const ANY_BODY = [kernel.MalformedBody, kernel.UnsupportedMediaType];

function errorsOf(route: kernel.Route, operation: Operation): DeclaringClass[] {
  const { method, path, controller } = route;
  const { query, body, throws = [] } = operation;
  return [
    ...throws,
    ...(query || body || path.includes(':') ? [kernel.ValidationFailed] : []),
    ...(body ? ANY_BODY : []),
    ...(needsToken(method, controller.tags) ? [kernel.Unauthorized] : []),
    ...(isWrite(method) ? ANY_WRITE : []),
    ...(isKeyed(route, operation) ? ANY_KEY : []),
    ...(isConditional(route, operation) ? [PreconditionFailed] : []),
    ...(method === 'delete' ? [StillReferenced] : []),
    ...ANY_REQUEST,
  ];
}

/** One response for each status, which allows only the codes that this operation can give. */
export function errorResponses(
  route: kernel.Route,
  operation: Operation,
  ownExamples: readonly kernel.Fault[],
  share: ShareExample,
): Record<number, ResponseConfig> {
  const path = examplePath(route.path);
  const own = [...(operation.errorExamples ?? []), ...ownExamples];
  const known = [...own.map((error) => ({ error, path })), ...refusalsOf(route, operation)];
  function exampleOf(entry: CatalogueEntry): kernel.ErrorDetails {
    const found = known.find(
      ({ error }) => error?.declared?.code === entry.code && error.declared.status === entry.status,
    );
    return exampleDetails(entry, found?.path ?? path, found?.error);
  }

  const classes = [...new Set(errorsOf(route, operation))];
  const entries = classes.map(entryFor);
  return Object.fromEntries(
    entries.map(({ status }) => {
      const alike = entries.filter((entry) => entry.status === status);
      const mayWait = classes.some(
        (errorClass) => errorClass.declares?.status === status && saysWhenToRetry(errorClass),
      );
      const headers = mayWait ? RETRY_AFTER : undefined;
      return [status, { ...responseFor(alike, alike.map(exampleOf), share), headers }];
    }),
  );
}

/** `RateLimited` works its header out for each throw. */
function saysWhenToRetry(errorClass: DeclaringClass): boolean {
  return errorClass === kernel.RateLimited || 'Retry-After' in (errorClass.declares?.headers ?? {});
}

function responseFor(
  entries: readonly CatalogueEntry[],
  examples: readonly kernel.ErrorDetails[],
  share: ShareExample,
): ResponseConfig {
  const status = entries[0]?.status;
  const own = z.object({
    // The generator calls a literal a `number`, and Postman cannot join that with an `integer`.
    status: z.literal(status).meta({ type: 'integer', enum: [status] }),
    code: z.enum(entries.map(({ code }) => code)),
  });
  const format = (schema: z.ZodType, bodies: readonly { code: string }[]): ZodMediaTypeObject => ({
    schema: z.intersection(schema, own),
    examples: Object.fromEntries(bodies.map((body) => [body.code, share(body)])),
  });
  return {
    description: entries
      .map(({ code, meaning }) => `[\`${code}\`](/errors/${code}): ${meaning}`)
      .join('\n\n'),
    content: {
      'application/json': format(errorDetailsSchema, examples),
      'application/problem+json': format(
        problemDetailsSchema,
        examples.map((details) => ({ ...kernel.problemDetails(details), ...commonExamples })),
      ),
    },
  };
}
