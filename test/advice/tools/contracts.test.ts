import { expect, test, vi } from 'vitest';
import { advice, controller, contracts } from '../../../src/advice/index.js';
import { answerTo, from } from '../../support/kernel.js';

test.each([
  ['requires', 'precondition'],
  ['ensures', 'postcondition'],
  ['invariant', 'invariant'],
])('%s throws a broken %s only when it is on and fails', (check, clause) => {
  expect(() => contracts(true)[check]('it holds', () => true)).not.toThrow();
  expect(() => contracts(true)[check]('it holds', () => false)).toThrow(
    `Broken ${clause}: it holds`,
  );
  const condition = vi.fn();
  contracts(false)[check]('it holds', condition);
  expect(condition).not.toHaveBeenCalled();
});

test('a breach is a 500, even when its condition throws what a handler would call a 400', async () => {
  const action = () => contracts(true).requires('it divides', () => 1n / 0n > 0n);
  const { body } = await answerTo(null, {
    controllers: [controller({ name: 'c' }).get('/', action)],
    advices: [advice({ name: 'global' }).on(RangeError, from('range'))],
  });
  expect(body).toMatchObject({ status: 500, code: 'INTERNAL_ERROR' });
});
