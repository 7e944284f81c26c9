import { expect } from 'vitest';
import { catalogue } from '../../src/app.js';

const { findEntry } = catalogue;

const INTERNALS =
  /\.[jt]s:\d+|node_modules|\/(src|dist)\/\w|SELECT |Prisma|127\.0\.0\.1|billing\.internal|\b(Type|Range|Syntax|Zod|DataAccess)Error\b/;

/** Holds an error response, in any format, to all that is promised of every one. */
export function expectWellFormedError({ status, headers, text, body }, code) {
  expect(headers['cache-control']).toBe('no-store');
  expect(headers.vary).toMatch(/Accept\b.*X-Requested-With/);
  expect(headers['x-request-id']).toMatch(/^[\w.-]{1,64}$/);
  expect(text).not.toMatch(INTERNALS);
  if (!body) return;

  expect(body).toMatchObject({
    status,
    requestId: headers['x-request-id'],
    code: code ?? body.code,
  });
  expect(findEntry(body.code)?.status).toBe(status);
  expect(new Date(body.timestamp).toISOString()).toBe(body.timestamp);
  if (headers['content-type'].startsWith('application/problem+json')) {
    expect(body.type).toBe(`/errors/${body.code}`);
  } else {
    expect(body.details).toBe(`uri=${body.path}`);
  }
  if (status >= 500) expect(body.message ?? body.detail).toBe(findEntry(body.code).message);
}
