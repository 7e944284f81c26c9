import type { ResponseConfig } from '@asteasolutions/zod-to-openapi';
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
import { isConditional, isKeyed } from './headers.js';
import type { Operation } from './operations.js';
import { errorDetailsSchema, problemDetailsSchema } from './schemas.js';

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
): Record<number, ResponseConfig> {
  const entries = [...new Set(errorsOf(route, operation))].map(entryFor);
  return Object.fromEntries(
    entries.map(({ status }) => [status, responseFor(entries.filter((e) => e.status === status))]),
  );
}

function responseFor(entries: readonly CatalogueEntry[]): ResponseConfig {
  const own = z.object({
    status: z.literal(entries[0]?.status),
    code: z.enum(entries.map(({ code }) => code)),
  });
  return {
    description: entries
      .map(({ code, meaning }) => `[\`${code}\`](/errors/${code}): ${meaning}`)
      .join('\n\n'),
    content: {
      'application/json': { schema: z.intersection(errorDetailsSchema, own) },
      'application/problem+json': { schema: z.intersection(problemDetailsSchema, own) },
    },
  };
}
