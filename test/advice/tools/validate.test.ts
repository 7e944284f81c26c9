import { expect, test } from 'vitest';
import { z } from 'zod';
import { validate, ValidationFailed } from '../../../src/advice/index.js';
import { adoptingApp } from '../../support/kernel.js';

const lines = z.array(z.object({ name: z.string() }));

async function answerTo(route) {
  return (await (await adoptingApp((app) => app.get('/', route))).get('/')).body;
}

test.each([
  [100, '100 values need correcting.'],
  [5000, '5000 values need correcting. Only the first 100 are listed.'],
])('of %i mistakes, a hundred are sent', async (count, message) => {
  const body = await answerTo(() => validate(lines, Array(count).fill({})));
  expect([body.message, body.errors.length, body.errors[99].field]).toEqual([
    message,
    100,
    '99.name',
  ]);
});

test("the app's own list goes out whole", async () => {
  const errors = Array(150).fill({ field: 'a', code: 'invalid', message: 'No.' });
  const body = await answerTo(() => {
    throw new ValidationFailed(errors);
  });
  expect(body.errors).toEqual(errors);
});

test('an array with max refuses a long list without reading its items, as the manual says', async () => {
  const bounded = lines.max(100);
  const body = await answerTo(() => validate(bounded, Array(5000).fill({})));
  expect(body.errors).toMatchObject([{ code: 'too_big' }]);
});
