import { expect, test, vi } from 'vitest';
import { StatusError } from '../../src/advice/index.js';
import { answerTo, throwing } from '../support/kernel.js';

test('reporters cannot change or delay the response, and may fail', async () => {
  const onReporterError = vi.fn();
  const reporters = [
    throwing(new Error('sync')),
    () => Promise.reject(new Error('async')),
    () => new Promise(() => undefined),
    ({ req }) => req.res.status(200).send('mine'),
  ];
  const { body, failure } = await answerTo(new StatusError(409), { reporters, onReporterError });
  expect([body.status, failure.details.status]).toEqual([409, 409]);
  expect(onReporterError.mock.calls.map(([error]) => error.code ?? error.message).sort()).toEqual([
    'ERR_HTTP_HEADERS_SENT',
    'async',
    'sync',
  ]);
});
