import { expect, test } from 'vitest';
import { typeErrorsIn } from '../../support/compile.js';

test('a handler compiles only if its parameter fits its class', () => {
  // As `tsc --init` sets them, since people copy the kernel into projects of their own.
  const options = { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };
  expect(typeErrorsIn(`${import.meta.dirname}/types.sample.ts`, options)).toEqual([]);
});
