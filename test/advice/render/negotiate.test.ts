import { expect, test } from 'vitest';
import { StatusError } from '../../../src/advice/index.js';
import { BROWSER } from '../../support/http.js';
import { answerTo } from '../../support/kernel.js';

const [HTML, JSON_TYPE, PROBLEM] = ['text/html', 'application/json', 'application/problem+json'];

async function typeFor(headers) {
  const response = await answerTo(new StatusError(409), {}, headers);
  expect(response.status).toBe(409);
  expect(response.headers).toMatchObject({
    vary: 'Accept, X-Requested-With',
    'cache-control': 'no-store',
  });
  return response.headers['content-type'].split(';')[0];
}

test.each([
  [BROWSER.accept, HTML],
  ['TEXT/HTML', HTML],
  ['text/html; charset=utf-8', HTML],
  ['application/json, text/html', HTML],
  ['application/xml, text/html;q=0.1', HTML],
  ['text/html;q=0.9, application/json', JSON_TYPE],
  ['text/html;q=0.9, application/vnd.api+json', JSON_TYPE],
  ['text/html;q=0.5, */*', JSON_TYPE],
  ['text/html;q=0', JSON_TYPE],
  ['text/html, image/gif, image/jpeg, */*; q=0.2', JSON_TYPE],
  ['text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2', JSON_TYPE],
  ['text/html, image/gif, image/jpeg, */*; q=0.8', HTML],
  ['text/html, */*; q=0.2', HTML],
  ['text/*', JSON_TYPE],
  ['*/*', JSON_TYPE],
  ['', JSON_TYPE],
  ['application/xml', JSON_TYPE],
  [';;,"html=/;q', JSON_TYPE],
  ['text/html;q=high', JSON_TYPE],
  [PROBLEM, PROBLEM],
  [`${PROBLEM}, ${JSON_TYPE}`, PROBLEM],
  [`*/*, ${PROBLEM}`, PROBLEM],
  [`text/html;q=0.5, ${PROBLEM}`, PROBLEM],
  [`${JSON_TYPE}, ${PROBLEM}`, JSON_TYPE],
  [`${PROBLEM};q=0.5, ${JSON_TYPE}`, JSON_TYPE],
  [`${PROBLEM};q=0`, JSON_TYPE],
])('Accept: %s gets %s', async (accept, type) => {
  expect(await typeFor({ accept })).toBe(type);
});

test('no Accept gets ErrorDetails, and AJAX never gets a page', async () => {
  const ajax = { 'x-requested-with': 'XMLHttpRequest' };
  expect(await typeFor({})).toBe(JSON_TYPE);
  expect(await typeFor({ ...ajax, ...BROWSER })).toBe(JSON_TYPE);
  expect(await typeFor({ ...ajax, accept: PROBLEM })).toBe(PROBLEM);
});
