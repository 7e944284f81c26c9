// An ordinary error middleware answers at once, so apps get away with `next(error); res.json(secret)`.
// The kernel may wait for a handler or a template. Meanwhile the response's methods must do nothing.
import type { ServerResponse } from 'node:http';

/** Everything that Express adds, such as `res.json` and `res.cookie`, ends in one of these. */
const WRITERS = [
  'writeHead',
  'setHeader',
  'setHeaders',
  'appendHeader',
  'removeHeader',
  'flushHeaders',
  'write',
  'end',
];

/** Makes a response ignore whatever is written to it. Returns the function that undoes that. */
export function silence(res: ServerResponse): () => void {
  const originals = WRITERS.map((name): unknown => Reflect.get(res, name));
  const ignore = (): ServerResponse => res;
  for (const name of WRITERS) Reflect.set(res, name, ignore);
  return () => {
    WRITERS.forEach((name, index) => Reflect.set(res, name, originals[index]));
  };
}
