import { describe, expect, test } from 'vitest';
import { advice, StatusError, ValidationFailed } from '../../../src/advice/index.js';
import { BROWSER, PROBLEM } from '../../support/http.js';
import { answerTo, failing, kernelApp, throwing } from '../../support/kernel.js';

const withAdvice = (options) => ({ advices: [advice({ name: 'global', ...options })] });
const answering = (answer) => ({ advices: [advice({ name: 'global' }).otherwise(answer)] });

test('problem details have the members of RFC 9457, and ours', async () => {
  const errors = [{ field: 'a', code: 'required', message: 'A is required.' }];
  const { body, headers } = await answerTo(new ValidationFailed(errors), {}, PROBLEM);
  expect(body).toEqual({
    type: '/errors/VALIDATION_FAILED',
    title: 'Bad Request',
    status: 400,
    detail: 'A is required.',
    instance: '/',
    code: 'VALIDATION_FAILED',
    timestamp: expect.any(String),
    requestId: headers['x-request-id'],
    errors,
  });
});

test.each([{}, PROBLEM])(
  'extra attributes join every body, and replace no member',
  async (headers) => {
    const options = withAdvice({ attributes: (req) => ({ verb: req.method, code: 'MINE' }) });
    expect((await answerTo(new StatusError(409), options, headers)).body).toMatchObject({
      verb: 'GET',
      code: 'CONFLICT',
    });
  },
);

test("a handler's own body replaces ErrorDetails, and no other format", async () => {
  const options = () => answering({ body: ({ code }) => ({ result_code: code }) });
  expect((await answerTo(new StatusError(409), options())).body).toEqual({
    result_code: 'CONFLICT',
  });
  expect((await answerTo(new StatusError(409), options(), PROBLEM)).body.title).toBe('Conflict');
  expect((await answerTo(new StatusError(409), options(), BROWSER)).view).toBe('built-in');
  expect((await answerTo(new StatusError(409), answering({ body: [1] }))).body).toEqual([1]);
});

test('a renderer can be replaced', async () => {
  const json = ({ details }) => ({ type: 'application/xml', body: `<e>${details.code}</e>` });
  const { status, text, headers } = await answerTo(
    new StatusError(409),
    withAdvice({ renderers: { json } }),
  );
  expect([status, text, headers['content-type']]).toEqual([
    409,
    '<e>CONFLICT</e>',
    'application/xml',
  ]);
});

test.each([
  ['a renderer that throws', () => withAdvice({ renderers: { json: throwing(new Error()) } })],
  ['a renderer that returns nothing', () => withAdvice({ renderers: { json: () => undefined } })],
  ['attributes that throw', () => withAdvice({ attributes: throwing(new Error()) })],
  ['a body that rejects', () => answering({ body: () => Promise.reject(new Error()) })],
  [
    'a field error that is not JSON',
    () => answering({ errors: [{ field: 'a', code: 'b', message: 'c', id: 1n }] }),
  ],
  ['a body that is not JSON', () => answering({ body: { big: 1n } })],
])('%s falls back to the built-in body, with the same status', async (_, options) => {
  const { status, body, failure } = await answerTo(new StatusError(409, 'Taken.'), options());
  expect([status, body.message, failure.mishaps.length]).toEqual([409, 'Taken.', 1]);
});

test('a header that HTTP cannot carry is dropped, and the error is still answered', async () => {
  const { status, headers } = await answerTo(
    new StatusError(409, 'x', { headers: { Link: 'a\nb' } }),
  );
  expect([status, headers.link]).toEqual([409, undefined]);
});

test('the built-in page escapes all that it shows', async () => {
  const thrown = new ValidationFailed([{ field: '<f>', code: 'x', message: '<m>' }]);
  const { text } = await answerTo(thrown, { includeTrace: 'always' }, BROWSER);
  expect(text).toContain('&lt;f&gt;: &lt;m&gt;');
  expect(text).not.toMatch(/<[fm]>/);
});

describe.each([
  ['includeMessage', 'message', (body) => body.message === 'The truth'],
  [
    'includeTrace',
    'trace',
    (body) => /The truth\n +at .*Caused by: Error: Deeper/s.test(body.trace),
  ],
])('%s', (option, parameter, isShown) => {
  test.each([
    [undefined, `?${parameter}`, false],
    ['never', `?${parameter}`, false],
    ['on-param', '', false],
    ['on-param', '?other', false],
    ['on-param', `?${parameter}=false`, false],
    ['on-param', `?${parameter}`, true],
    ['always', '', true],
  ])('set to %s, with the query "%s", shows: %s', async (policy, query, expected) => {
    const thrown = new Error('The truth', { cause: new Error('Deeper') });
    const app = await kernelApp({ controllers: [failing(thrown)], [option]: policy });
    expect(isShown((await app.get(`/${query}`)).body)).toBe(expected);
  });
});
