import { expect, test } from 'vitest';
import { willBeOnLoopback } from '../../src/process/reach.js';

test.each([
  ['127.0.0.1', undefined, true],
  ['localhost', undefined, true],
  ['::1', undefined, true],
  ['0.0.0.0', undefined, false],
  ['::', undefined, false],
  ['0.0.0.0', '[::1]:8080:3000', true],
])('HOST=%s, published as %s, is on loopback: %s', async (host, published, expected) => {
  expect(await willBeOnLoopback(host, published)).toBe(expected);
});
