import { gzipSync } from 'node:zlib';
import express from 'express';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { validate } from '../../../src/advice/index.js';
import { JSON_TYPE } from '../../support/http.js';
import { answerTo, IS_EXPRESS_4, kernelApp, throwing } from '../../support/kernel.js';

const order = z.object({ lines: z.array(z.object({ count: z.number() })), note: z.string() });

function withBodyParser(options) {
  const setUp = (app) =>
    app.post('/', express.json({ limit: 200 }), (req, res) => res.json(validate(order, req.body)));
  return kernelApp({ setUp, ...options });
}

test.each([
  ['broken JSON', '{', {}, 400, 'MALFORMED_BODY'],
  ['broken gzip', 'nope', { 'content-encoding': 'gzip' }, 400, 'MALFORMED_BODY'],
  [
    'cut gzip',
    gzipSync('{}').subarray(0, 12),
    { 'content-encoding': 'gzip' },
    400,
    'MALFORMED_BODY',
  ],
  [
    'broken brotli',
    'nope nope',
    { 'content-encoding': 'br' },
    ...(IS_EXPRESS_4 ? [415, 'UNSUPPORTED_MEDIA_TYPE'] : [400, 'MALFORMED_BODY']),
  ],
  ['too much', `"${'x'.repeat(300)}"`, {}, 413, 'PAYLOAD_TOO_LARGE'],
  ['an unknown compression', '{}', { 'content-encoding': 'lzma' }, 415, 'UNSUPPORTED_MEDIA_TYPE'],
  [
    'an unknown charset',
    '{}',
    { 'content-type': 'application/json; charset=x' },
    415,
    'UNSUPPORTED_MEDIA_TYPE',
  ],
])("body-parser's error for %s is translated", async (_, body, headers, status, code) => {
  const app = await withBodyParser();
  const response = await app.send('POST', '/', { body, headers: { ...JSON_TYPE, ...headers } });
  expect(response.body).toMatchObject({ status, code });
});

test("zod's issues with the request become field errors, with dotted paths", async () => {
  const { body } = await (await withBodyParser()).post('/', { lines: [{ count: 'two' }] });
  expect(body).toMatchObject({
    code: 'VALIDATION_FAILED',
    errors: [
      { field: 'lines.0.count', code: 'invalid_type' },
      { field: 'note', code: 'required' },
    ],
  });
});

test('one translation can be overridden, and the others stay', async () => {
  const app = await withBodyParser({
    translations: { malformedBody: () => ({ message: 'Mine.' }) },
  });
  const send = (body) => app.send('POST', '/', { body, headers: JSON_TYPE });
  expect((await send('{')).body).toMatchObject({
    status: 400,
    code: 'MALFORMED_BODY',
    message: 'Mine.',
  });
  expect((await send('x'.repeat(300))).body.code).toBe('PAYLOAD_TOO_LARGE');
});

test('a check that throws is our bug, and keeps its own error', () => {
  const bug = new RangeError('In the check');
  expect(() => validate(z.string().refine(throwing(bug)), 'x')).toThrow(bug);
});

const withMembers = (members) => Object.assign(new Error('Their words'), members);

test('the http-errors shape is trusted, and its message only if exposed', async () => {
  const shape = { status: 409, statusCode: 409, headers: { 'X-Why': 'busy' } };
  const exposed = await answerTo(withMembers({ ...shape, expose: true }));
  expect([exposed.status, exposed.body.message, exposed.headers['x-why']]).toEqual([
    409,
    'Their words',
    'busy',
  ]);
  expect((await answerTo(withMembers({ ...shape, expose: false }))).body.message).toBe('Conflict.');
});

test.each([
  ["an HTTP client's 401", withMembers({ status: 401, statusCode: 401, response: {} })],
  ["an HTTP client's parser error", withMembers({ code: 'HPE_HEADER_OVERFLOW' })],
  ['a status that is no error', withMembers({ status: 302, statusCode: 302, expose: true })],
  ['a plain object with a status', { status: 404, statusCode: 404, expose: true }],
  ['our own ZodError', order.safeParse({}).error],
  ['our own SyntaxError', new SyntaxError('Unexpected token')],
  ['our own URIError', new URIError('URI malformed')],
  ['our own zlib error', withMembers({ code: 'Z_DATA_ERROR' })],
])('%s is our bug, a 500', async (_, thrown) => {
  expect((await answerTo(thrown)).body).toMatchObject({ status: 500, code: 'INTERNAL_ERROR' });
});
