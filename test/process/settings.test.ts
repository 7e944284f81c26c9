import fs from 'node:fs';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { readEnvFile } from '../../src/process/env-file.js';
import { defineSettings, flag } from '../../src/process/settings.js';
import { scratchFolder } from '../support/process.js';

const { parseSettings, SETTING_NAMES } = defineSettings([]);

function fromFile(bytes) {
  const file = `${scratchFolder()}/.env`;
  fs.writeFileSync(file, bytes);
  return parseSettings(readEnvFile(file, SETTING_NAMES));
}

test('the defaults are safe, and .env.example holds the same', () => {
  expect(parseSettings({})).toEqual({
    HOST: '127.0.0.1',
    PORT: 3000,
    DATA_DIR: './data',
    SEED_DEMO_DATA: true,
    ERROR_INCLUDE_MESSAGE: 'never',
    ERROR_INCLUDE_TRACE: 'never',
    CONTRACTS: true,
    RATE_LIMIT_PER_MINUTE: 6000,
    REQUEST_TIMEOUT_MS: 10_000,
    KEEP_ALIVE_TIMEOUT_MS: 75_000,
    TRUST_PROXY: false,
    LOG_LEVEL: 'info',
  });
  expect(parseSettings(readEnvFile('.env.example', SETTING_NAMES))).toEqual(parseSettings({}));
});

test("a feature's own setting is read and checked like the others", () => {
  const own = defineSettings([undefined, { SHOP: flag.default(true) }]);
  expect([own.parseSettings({}).SHOP, own.parseSettings({ SHOP: 'off' }).SHOP]).toEqual([
    true,
    false,
  ]);
  expect(() => own.parseSettings({ SHOP: 'x', PORT: 'x' })).toThrow(/PORT must.*SHOP must/);
});

test.each([
  [z.string(), undefined, 'SECRET must be set.'],
  [flag, ' ', 'SECRET must be set.'],
  [z.string().min(9, 'nine characters long'), 'hunter2', 'SECRET must be nine characters long.'],
  [
    z.url().startsWith('https', 'secure'),
    'x',
    'SECRET is wrong. Invalid URL. SECRET must be secure.',
  ],
  [z.string().min(9, 'Too short'), 'hunter2', 'SECRET is wrong. Too short.'],
  [z.url(), 'hunter2', 'SECRET is wrong. Invalid URL.'],
])('a required setting is refused in a plain sentence (%#)', (schema, SECRET, message) => {
  expect(() => defineSettings([{ SECRET: schema }]).parseSettings({ SECRET })).toThrow(
    expect.objectContaining({ message }),
  );
});

test('a later source wins, unless its value is blank', () => {
  expect(parseSettings({ PORT: '1', HOST: 'a' }, { PORT: ' 2 ', HOST: '' })).toMatchObject({
    PORT: 2,
    HOST: 'a',
  });
});

test.each([
  ['CONTRACTS', 'FALSE', false],
  ['CONTRACTS', '0', false],
  ['PUBLIC_URL', 'HTTPS://Example.com:443/', 'https://example.com'],
  ['LOG_LEVEL', 'WARN', 'warn'],
  ['TRUST_PROXY', 'off', false],
  ['TRUST_PROXY', 'true', true],
  ['TRUST_PROXY', '1', 1],
  ['TRUST_PROXY', 'loopback, 192.0.2.0/24', 'loopback, 192.0.2.0/24'],
])('%s=%s is %j', (name, value, expected) => {
  expect(parseSettings({ [name]: value })[name]).toBe(expected);
});

test.each([
  ['HOST', 'http://hunter2'],
  ['PORT', '65536'],
  ['PORT', '80a'],
  ['DATABASE_URL', 'mysql://app:hunter2@db/app'],
  ['DATABASE_URL', 'hunter2'],
  ['DATABASE_URL', 'postgresql://db/app?schema=other'],
  ['SEED_DEMO_DATA', 'maybe'],
  ['ADMIN_TOKEN', 'hunter2é'],
  ['ERROR_INCLUDE_TRACE', 'true'],
  ['ERROR_WEBHOOK_URL', 'ftp://hunter2'],
  ['SUPPORT_EMAIL', 'nobody'],
  ['RATE_LIMIT_PER_MINUTE', '-1'],
  ['REQUEST_TIMEOUT_MS', '0'],
  ['REQUEST_TIMEOUT_MS', '10s'],
  ['TRUST_PROXY', 'my proxy'],
  ['LOG_LEVEL', 'loud'],
  ['PUBLIC_URL', 'example.com'],
  ['PUBLIC_URL', 'https://example.com/blog'],
  ['PUBLIC_URL', 'capacitor://localhost'],
  ...[
    'null',
    'file://',
    'localhost:5173',
    'capacitor://localhost/app',
    'app://*',
    'app://me@host',
  ].map((value) => ['ALLOWED_ORIGINS', value]),
  ['ALLOWED_ORIGINS', '*'],
  ['ALLOWED_ORIGINS', 'https://a.example, https://*.b.example'],
])('%s=%s is refused by name, and not repeated', (name, value) => {
  expect(() => parseSettings({ [name]: value })).toThrow(
    new RegExp(`^${name} must be (?!.*hunter2)`),
  );
});

test.each(['utf8', 'utf16le', 'utf16be'])('a .env saved on Windows as %s works', (encoding) => {
  const bytes = iconv.encode('PORT=4000 # a#b\r\n# note\r\nADMIN_TOKEN="a #b"\r\n', encoding, {
    addBOM: true,
  });
  expect(fromFile(bytes)).toMatchObject({ PORT: 4000, ADMIN_TOKEN: 'a #b' });
});

test.each([
  [Buffer.from('DATA_DIR=café', 'latin1'), 'Save it as UTF-8'],
  [Buffer.from('PORT=1', 'utf16le'), 'Save it as UTF-8'],
  ...['=se#cret', '=#secret', ': a b#c'].map((rest) => [
    `ADMIN_TOKEN=\nADMIN_TOKEN${rest}`,
    'Put the value in quotes',
  ]),
  ['ADMIN_TOKEN secret', 'must be written as ADMIN_TOKEN=value'],
  ['admin_token=secret', 'must be written as ADMIN_TOKEN=value'],
])('a .env that would be misread is refused (%#)', (bytes, message) => {
  expect(() => fromFile(bytes)).toThrow(message);
});

test.each([
  ['ADMIN_TOKEN=ab$cd', 1],
  ['ADMIN_TOKEN="ab${cd}"', 1],
  ["ADMIN_TOKEN='ab${cd}'", 1],
  ['ADMIN_TOKEN=`abcd`', 1],
  [String.raw`ADMIN_TOKEN="ab\tcd"`, 1],
  ["ADMIN_TOKEN='ab$cd#e'", 0],
  ['ADMIN_TOKEN=abcd # costs $5', 0],
])('%s gets %i warning that compose would read it differently', (line, count) => {
  const file = `${scratchFolder()}/.env`;
  fs.writeFileSync(file, line);
  const warnings = [];
  readEnvFile(file, SETTING_NAMES, (warning) => warnings.push(warning.replace(file, '')));
  expect(warnings).toEqual(
    Array(count).fill(expect.stringMatching(/^(?!.*cd).*ADMIN_TOKEN.*single quotes/)),
  );
});

test.each([
  'postgresql://user@/db?host=/socket',
  'postgres:///db',
  'postgresql://u:p%23w@[::1]:5432/db',
  'postgresql://host:5432/db?user=me@example.com',
])('the database %s is accepted', (DATABASE_URL) => {
  expect(parseSettings({ DATABASE_URL })).toMatchObject({ DATABASE_URL });
});

test("zod's own message is known in any language", () => {
  z.config(z.locales.ja());
  onTestFinished(() => z.config(z.locales.en()));
  expect(() => defineSettings([{ SITE: z.url() }]).parseSettings({ SITE: 'x' })).toThrow(
    /^SITE is wrong\. [^ -~]/,
  );
});
