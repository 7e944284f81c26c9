import { randomUUID } from 'node:crypto';

export function anInvoice(overrides = {}) {
  return { name: 'Hosting', number: randomUUID(), amount: 120.5, ...overrides };
}
