import { expect } from 'vitest';
import { PROBLEM } from './http.js';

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
      timestamp: expect.any(String),
      requestId: expect.any(String),
    });
  }
}
