import { z } from 'zod';
import type { Route } from '../../advice/index.js';
import { LONGEST_KEY } from '../writes/idempotency-key.js';
import { usesWrite } from '../writes/writes.js';
import type { Operation } from './operations.js';

const KEY = z
  .string()
  .max(LONGEST_KEY)
  .optional()
  .describe(
    'Makes the write safe to repeat for 24 hours. Use a new one, such as a UUID, for each.',
  );
const IF_MATCH = z.string().optional().describe('Write only if this is still the ETag.');
const IF_NONE_MATCH = z.string().optional().describe('Write only if this is not the ETag.');
const LOCATION = z.string().describe('The path of what was created.');
const ETAG = z.string().describe('Strong, and new after every write. Send it back in If-Match.');
const REPLAYED = z
  .literal('true')
  .optional()
  .describe('This request was a retry, and gets the first answer again.');

/** Whether it heeds Idempotency-Key. */
export function isKeyed(route: Route, operation: Operation): boolean {
  return operation.usesWrite ?? usesWrite(route);
}

/** Whether it changes something that exists, and so has a version. */
export function isConditional(route: Route, operation: Operation): boolean {
  return isKeyed(route, operation) && route.path.includes(':') && operation.status !== 201;
}

export function requestHeaders(route: Route, operation: Operation): z.ZodObject {
  return z.object({
    ...(isConditional(route, operation) && {
      'If-Match': IF_MATCH,
      'If-None-Match': IF_NONE_MATCH,
    }),
    ...(isKeyed(route, operation) && { 'Idempotency-Key': KEY }),
  });
}

export function responseHeaders(route: Route, operation: Operation): z.ZodObject {
  const { returns, query, status } = operation;
  const isList = query !== undefined || returns instanceof z.ZodArray;
  const givesOneItem = typeof returns === 'object' && !isList;
  return z.object({
    ...(status === 201 && { Location: LOCATION }),
    ...(givesOneItem && { ETag: ETAG }),
    ...(isKeyed(route, operation) && { 'Idempotent-Replayed': REPLAYED }),
  });
}
