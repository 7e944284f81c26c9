import { randomUUID } from 'node:crypto';

export function aPost(overrides = {}) {
  return {
    title: `Post ${randomUUID()}`,
    description: 'About it',
    content: 'All of it',
    ...overrides,
  };
}

export function anInvoice(overrides = {}) {
  return { name: 'Hosting', number: randomUUID(), amount: 120.5, ...overrides };
}

/** The field errors of a response, as `field:code`. */
export function faultsIn({ body }) {
  return body.errors?.map(({ field, code }) => `${field}:${code}`);
}
