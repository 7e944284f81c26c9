import { expect } from 'vitest';

export const ATTACK = `"'></textarea><x-injected>`;

export function expectEscaped({ text }) {
  expect(text).toContain('&lt;x-injected&gt;');
  expect(text).not.toContain('<x-injected');
}
