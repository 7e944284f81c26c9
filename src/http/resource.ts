import { stereotype, type Contracts, type Controller } from '../advice/index.js';
import type { Database } from '../db/client.js';
import type { ApiDescription } from './openapi/operations.js';
import type { Writes } from './writes/writes.js';

export interface ResourceParts {
  readonly db: Database;
  readonly contracts: Contracts;
  readonly writes: Writes;
}

/** All that one folder adds to the app. */
export interface Resource {
  /** The module of its error classes, for the catalogue. */
  readonly errors: object;
  readonly api: ApiDescription;
  readonly controllers: (parts: ResourceParts) => Controller[];
}

export const restController = stereotype({ prefix: '/api', tags: ['api'] });
