import { expect, test } from 'vitest';
import { typeErrorsIn } from '../../support/compile.js';

test('a handler compiles only if its parameter fits its class', () => {
  expect(typeErrorsIn(`${import.meta.dirname}/types.sample.ts`)).toEqual([]);
});
