// The two errors that belong to no operation, since they are for a request that has none.
import { MethodNotAllowed, RouteNotFound, type ErrorDetails } from '../../advice/index.js';
import { entryFor, type CatalogueEntry } from '../../errors/catalogue.js';
import { exampleDetails } from './error-examples.js';

interface Unrouted {
  /** One that gets this error. */
  readonly request: string;
  readonly entry: CatalogueEntry;
  readonly example: ErrorDetails;
}

const [noRoute, noMethod] = [entryFor(RouteNotFound), entryFor(MethodNotAllowed)];

export const UNROUTED: readonly Unrouted[] = [
  { request: 'GET /api/nope', entry: noRoute, example: exampleDetails(noRoute, '/api/nope') },
  {
    request: 'DELETE /openapi.json',
    entry: noMethod,
    example: exampleDetails(
      noMethod,
      '/openapi.json',
      new MethodNotAllowed('DELETE', ['GET', 'HEAD', 'OPTIONS']),
    ),
  },
];
