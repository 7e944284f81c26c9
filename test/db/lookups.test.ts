import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { times } from '../support/http.js';

const { db } = await startApp();

test('lookups that arrive together start in batches of at most 32', async () => {
  const sizes = [];
  let isNewTick = true;
  await times(100, () =>
    db.lookUp(async () => {
      if (isNewTick) sizes.push(0);
      isNewTick = false;
      sizes[sizes.length - 1] += 1;
      process.nextTick(() => (isNewTick = true));
    }),
  );
  expect(sizes).toEqual([32, 32, 32, 4]);
});
