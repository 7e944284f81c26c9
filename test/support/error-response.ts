import { expect } from 'vitest';
import { catalogue } from '../../src/app.js';
import { defaultEntry } from '../../src/errors/catalogue.js';
import { OWN_ERROR_BODIES } from './error-format.js';

const entryFor = (code) => catalogue.findEntry(code) ?? defaultEntry(code);

const INTERNALS =
  /\.[jt]s:\d+|node_modules|\/(src|dist)\/\w|SELECT |Prisma|127\.0\.0\.1|billing\.internal|\b(Type|Range|Syntax|Zod|DataAccess)Error\b/;

/** Checks all that holds for every error response, in any format. With a `code`, a JSON body must have that one. */
export function expectWellFormedError({ status, headers, text, body }, code) {
  // A form that comes back may be kept for Back.
  const hasForm = /^text\/html/.test(headers['content-type']) && text.includes('<form');
  expect(headers['cache-control']).toMatch(
    hasForm ? /^(no-store|private, no-cache)$/ : /^no-store$/,
  );
  expect(headers.vary).toMatch(/Accept\b.*X-Requested-With/);
  expect(headers['x-request-id']).toMatch(/^[\w.-]{1,64}$/);
  expect(text).not.toMatch(INTERNALS);
  if (!body || OWN_ERROR_BODIES.some((schema) => schema.safeParse(body).success)) return;

  const remedy = 'If this body is your own, add it to test/support/error-format.ts';
  expect(body, remedy).toMatchObject({ status, requestId: headers['x-request-id'] });
  if (code) expect(body.code).toBe(code);
  expect(entryFor(body.code)?.status).toBe(status);
  expect(new Date(body.timestamp).toISOString()).toBe(body.timestamp);
  if (headers['content-type'].startsWith('application/problem+json')) {
    expect(body.type).toBe(`/errors/${body.code}`);
  } else {
    expect(body.details).toBe(`uri=${body.path}`);
  }
  if (status >= 500) expect(body.message ?? body.detail).toBe(entryFor(body.code).message);
}
