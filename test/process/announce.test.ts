import { expect, test } from 'vitest';
import { announce } from '../../src/process/announce.js';

test.each([
  ['0.0.0.0', {}, undefined, 1, 'http://localhost:3000'],
  ['0.0.0.0', { ADMIN_TOKEN: 'secret' }, undefined, 0, 'http://localhost:3000'],
  ['127.0.0.1', {}, undefined, 0, 'http://127.0.0.1:3000'],
  ['0.0.0.0', {}, '127.0.0.1:8080:3000', 0, 'http://127.0.0.1:8080'],
  ['0.0.0.0', {}, '[::1]:8080:3000', 0, 'http://[::1]:8080'],
  ['0.0.0.0', {}, '8080:3000', 1, 'http://localhost:8080'],
])(
  'listening on %s with %j, published as %s, logs %i warning and %s',
  (address, settings, published, count, url) => {
    const lines = { warn: [], info: [] };
    const log = { warn: (line) => lines.warn.push(line), info: (line) => lines.info.push(line) };
    announce(log, settings, { address, port: 3000 }, published);
    expect([lines.warn.length, lines.info]).toEqual([count, [`Faultline is listening on ${url}`]]);
  },
);

test.each([
  ["'secret'", 1],
  ['"secret"', 1],
  ['"secret\'', 0],
  ["sec'ret'", 0],
])('the token %s gets %i warning, which does not repeat it', (ADMIN_TOKEN, count) => {
  const warnings = [];
  announce(
    { warn: (line) => warnings.push(line), info() {} },
    { ADMIN_TOKEN },
    { address: '::1', port: 1 },
  );
  expect(warnings).toEqual(
    Array(count).fill(
      expect.stringMatching(/^ADMIN_TOKEN begins and ends with a quote(?!.*secret)/),
    ),
  );
});
