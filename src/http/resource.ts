import { stereotype, type Controller } from '../advice/index.js';
import type { ApiDescription } from './openapi/operations.js';

/** All that one folder adds to the app. */
export interface Resource {
  readonly controllers: readonly Controller[];
  readonly api: ApiDescription;
}

export const restController = stereotype({ prefix: '/api', tags: ['api'] });
