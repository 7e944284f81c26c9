import { expect } from 'vitest';
import { commonExamples } from '../../src/http/openapi/schemas.js';
import { PROBLEM } from './http.js';

/** The members that you have added to every error, and described. They may have any value. */
export const ADDED_MEMBERS = Object.fromEntries(
  Object.keys(commonExamples).map((name) => [name, expect.anything()]),
);

/** The examples of one format of a response, by code. */
export function examplesIn(document, { examples }) {
  return Object.fromEntries(
    Object.entries(examples).map(([code, { $ref }]) => [
      code,
      document.components.examples[$ref.split('/').at(-1)].value,
    ]),
  );
}

/** `send(headers)` makes the operation fail with this code. In both formats, the answer must be its example. */
export async function expectExampleToBeSent(document, operation, code, send) {
  const [method, path] = operation.split(' ');
  for (const accept of [{}, PROBLEM]) {
    const { status, headers, body } = await send(accept);
    const { content } = document.paths[path][method].responses[status];
    const example = examplesIn(document, content[headers['content-type'].split(';')[0]])[code];
    expect(example, `${operation} ${code}`).toEqual({
      ...body,
      ...ADDED_MEMBERS,
      timestamp: expect.any(String),
      requestId: expect.any(String),
    });
  }
}
