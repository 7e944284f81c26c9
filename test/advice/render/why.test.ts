import { expect, test } from 'vitest';
import { advice, controller, StatusError } from '../../../src/advice/index.js';
import { BROWSER } from '../../support/http.js';
import { kernelApp } from '../../support/kernel.js';

function shop() {
  const orders = controller({ name: 'orders' })
    .on(StatusError, () => undefined)
    .get('/', () => {
      throw new StatusError(409, '<sold out>', { cause: new RangeError('below zero') });
    });
  const stock = advice({ name: 'stock' }).on(StatusError, { code: 'SOLD_OUT' });
  return kernelApp({
    controllers: [orders],
    advices: [stock],
    includeTrace: 'on-param',
    explain: undefined,
  });
}

test('with a trace, the built-in page shows the line that threw, each scope, and the line that won', async () => {
  const { text } = await (await shop()).get('/?trace', BROWSER);
  expect(text).toMatch(/&lt;sold out&gt;.*<mark>[^<]*throw new StatusError.*RangeError/s);
  expect(text.match(/(?<=data-outcome=")[^"]+/g)).toEqual(['no match', 'declined', 'answered']);
  expect(text).toMatch(
    /orders\.on\(StatusError\).*at <code>test\/advice\/render\/why\.test\.ts:8</,
  );
  expect(text).toMatch(/advice stock.*<mark>[^<]*SOLD_OUT/s);
  expect(text).not.toContain('<sold out>');
});

test('without one, it shows none of that', async () => {
  const app = await shop();
  expect((await app.get('/', BROWSER)).text).not.toMatch(/Why this answer|why\.test|below zero/);
  expect(app.failures[0].steps).toBeUndefined();
});
