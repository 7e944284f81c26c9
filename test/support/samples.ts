import { randomUUID } from 'node:crypto';

export function aPost(overrides = {}) {
  return {
    title: `Post ${randomUUID()}`,
    description: 'About it',
    content: 'All of it',
    ...overrides,
  };
}

/** The field errors of a response, as `field:code`. */
export function faultsIn({ body }) {
  return body.errors?.map(({ field, code }) => `${field}:${code}`);
}
