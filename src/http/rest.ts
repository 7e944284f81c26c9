import { stereotype } from '../advice/index.js';

/** A controller of the JSON API. Its routes are under `/api`, and appear in the OpenAPI document. */
export const restController = stereotype({ prefix: '/api', tags: ['api'] });
