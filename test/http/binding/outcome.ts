import { advice } from '../../../src/advice/index.js';
import { bindJson } from '../../../src/http/binding/bind.js';
import { kernelApp } from '../../support/kernel.js';
import { faultsIn } from '../../support/samples.js';

/** What the action gets, or else the field errors. */
export async function outcomeOf(read, request, binding = { trim: true }) {
  let bound;
  const action = async (req, res) => res.end(void (bound = await read(req)));
  const app = await kernelApp({
    advices: [advice({ name: 'rules', binding })],
    setUp: (plain) => plain.post('/', action),
  });
  const response = await app.send('POST', `/?${request.query ?? ''}`, request);
  return response.status === 200 ? bound : faultsIn(response);
}

export const bound = (schema, json, binding) =>
  outcomeOf((req) => bindJson(req, schema), { json }, binding);
