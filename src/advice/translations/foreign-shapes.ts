import { ServerResponse } from 'node:http';
import { memberOf, textOf } from '../errors/causes.js';
import type { FieldError } from '../errors/fault.js';

/** Where clients and SDKs keep the response that they were given, or parts of it. */
const RESPONSE_MEMBERS = ['response', 'res', 'rawResponse', 'httpResponse'];
const RESPONSE_PARTS = ['responseHeaders', 'responseBody', '$metadata'];
/** A server puts these on a response. Nobody asks for them on an error. */
const RECEIVED_HEADERS = /^(date|server|content-length|transfer-encoding)$/i;

/** Whether an error reports another service's answer. Those that do carry some of that answer. */
export function reportsAnotherService(error: unknown): boolean {
  const isResponse = (name: string): boolean => {
    const value = memberOf(error, name);
    // An app's own error may carry the response that it was writing.
    if (value instanceof ServerResponse) return false;
    return (
      memberOf(value, 'headers') !== undefined || typeof memberOf(value, 'status') === 'number'
    );
  };
  const headers = memberOf(error, 'headers');
  return (
    RESPONSE_MEMBERS.some(isResponse) ||
    RESPONSE_PARTS.some((name) => memberOf(error, name) !== undefined) ||
    typeof memberOf(headers, 'get') === 'function' ||
    Object.keys(Object(headers) as object).some((name) => RECEIVED_HEADERS.test(name))
  );
}

export function listOf(owner: unknown, name: string): readonly unknown[] {
  const value = memberOf(owner, name);
  return Array.isArray(value) ? value : [];
}

/** Reads a list of field errors, or messages by field, under the names that apps commonly use. */
export function fieldErrorsIn(errors: unknown, { keepsMembers = false } = {}): FieldError[] {
  if (typeof errors !== 'object' || errors === null) return [];
  return Object.entries(errors).flatMap(([key, value]) =>
    [value as unknown].flat().map((item) => {
      const first = (...names: string[]): string | undefined =>
        names.map((name) => textOf(item, name)).find(Boolean);
      const named =
        first('field', 'path', 'param', 'pointer') ?? listOf(item, 'path').map(String).join('.');
      return {
        ...(keepsMembers && typeof item === 'object' && item),
        field: named || (Array.isArray(errors) ? 'body' : key),
        code: first('code') ?? 'invalid',
        message:
          typeof item === 'string'
            ? item
            : (first('message', 'msg', 'detail') ?? 'This is not valid.'),
      };
    }),
  );
}
