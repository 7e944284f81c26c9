import { randomBytes } from 'node:crypto';
import zlib from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { startApp } from '../../../support/app.js';
import { JSON_TYPE } from '../../../support/http.js';
import { expectWellFormedError } from '../../../support/error-response.js';
import { aPost, faultsIn } from '../../../support/samples.js';

const app = await startApp();

const MIB = 1024 * 1024;
const send = (body, headers) =>
  app.send('POST', '/api/posts', { body, headers: { ...JSON_TYPE, ...headers } });
const valid = () => JSON.stringify(aPost({ description: 'Café' }));
const charset = (name) => ({ 'content-type': `application/json; charset=${name}` });
const coding = (name) => ({ 'content-encoding': name });
const marked = (name) => iconv.encode(valid(), name, { addBOM: true });

test.each([
  ['UTF-8 with its mark', marked('utf8'), {}],
  ...['utf-16', 'utf-16le', 'utf-16be'].map((name) => [
    `${name} with its mark`,
    marked(name),
    charset(name),
  ]),
  ...['utf8', '"UTF-8"', ''].map((name) => [`charset=${name}`, valid(), charset(name)]),
  ...['latin1', 'ISO-8859-1', 'windows-1252', 'macintosh', 'UTF-16BE', 'gb18030'].map((name) => [
    name,
    iconv.encode(valid(), name),
    charset(name),
  ]),
  ...['ISO_8859-1:1987', 'x-cp1252'].map((name) => [
    name,
    iconv.encode(valid(), 'latin1'),
    charset(name),
  ]),
  ['iso-2022-jp', valid().replace('é', '\\u00e9'), charset('iso-2022-jp')],
  ['gzip', zlib.gzipSync(valid()), coding('GZIP')],
  ['deflate', zlib.deflateSync(valid()), coding('deflate')],
  ['brotli', zlib.brotliCompressSync(valid()), coding('br')],
  ['a +json type', valid(), { 'content-type': 'Application/vnd.blog+JSON' }],
  ['exactly 1 MiB', valid().padEnd(MIB - 1), {}],
])('%s is read', async (_, body, headers) => {
  expect((await send(body, headers)).body).toMatchObject({ description: 'Café' });
});

test.each([
  ['*', '*', {}, 'MALFORMED_BODY', /not valid JSON/],
  ['a trailing comma', '{"a":1,}', {}, 'MALFORMED_BODY', /line 1, column 8/],
  ['111', '111', {}, 'VALIDATION_FAILED', /JSON object/],
  ['null', 'null', {}, 'VALIDATION_FAILED', /JSON object/],
  ['a list', '[]', {}, 'VALIDATION_FAILED', /JSON object/],
  ['no body', undefined, {}, 'VALIDATION_FAILED', /3 values/],
  ['invalid UTF-8', Buffer.from(valid(), 'latin1'), {}, 'MALFORMED_BODY', /UTF-8/],
  ['UTF-16 that does not say so', marked('utf16le'), {}, 'MALFORMED_BODY', /name its charset/],
  [
    'half a UTF-16 unit',
    Buffer.concat([marked('utf16le'), Buffer.of(32)]),
    charset('utf-16le'),
    'MALFORMED_BODY',
    /not valid/,
  ],
  [
    'big-endian bytes called utf-16',
    marked('utf16be'),
    charset('utf-16'),
    'MALFORMED_BODY',
    /utf-16be/,
  ],
  ['a raw NUL', '{"title":"a\0"}', {}, 'MALFORMED_BODY', /NUL/],
  ['broken gzip', 'nope', coding('gzip'), 'MALFORMED_BODY', /gzip/],
  ['cut gzip', zlib.gzipSync(valid()).subarray(0, 30), coding('gzip'), 'MALFORMED_BODY', /gzip/],
  ['deep nesting', '['.repeat(500_000) + ']'.repeat(500_000), {}, 'MALFORMED_BODY', /nested/],
  ['one byte too many', valid().padEnd(MIB), {}, 'PAYLOAD_TOO_LARGE', /1 MiB/],
  [
    'a gzip bomb',
    zlib.gzipSync(Buffer.alloc(100 * MIB)),
    coding('gzip'),
    'PAYLOAD_TOO_LARGE',
    /decompressed/,
  ],
  ...['text/plain', 'application/x-www-form-urlencoded', '', ';;='].map((type) => [
    `the type "${type}"`,
    valid(),
    { 'content-type': type },
    'UNSUPPORTED_MEDIA_TYPE',
    /Send application\/json/,
  ]),
  ...['klingon', 'hex', 'constructor', 'utf-32', 'utf-7', 'iso-2022-kr'].map((name) => [
    `charset=${name}`,
    valid(),
    charset(name),
    'UNSUPPORTED_MEDIA_TYPE',
    /charset/,
  ]),
  ['an unknown compression', valid(), coding('constructor'), 'UNSUPPORTED_MEDIA_TYPE', /gzip/],
])('%s is refused, with its cause', async (_, body, headers, code, message) => {
  const response = await send(body, headers);
  expectWellFormedError(response, code);
  expect(response.body.message).toMatch(message);
  expect(response.headers.accept).toBe(response.status === 415 ? 'application/json' : undefined);
});

test.each([
  ['Content-Length: 10000000000', 'x'],
  ['Transfer-Encoding: chunked', `200000\r\n${'x'.repeat(MIB + 1)}`],
])('an upload with %s is refused before it ends', async (header, start) => {
  const { socket, received } = await app.connect();
  socket.write(`POST /api/posts HTTP/1.1\r\nHost: x\r\n${header}\r\n\r\n${start}`);
  await expect.poll(received, { timeout: 8000 }).toContain('PAYLOAD_TOO_LARGE');
  socket.destroy();
});

describe('text', () => {
  test('in windows-1252 keeps its euro sign and its quotes', async () => {
    const sent = iconv.encode(JSON.stringify(aPost({ content: '“€5”' })), 'windows-1252');
    expect((await send(sent, charset('windows-1252'))).body.content).toBe('“€5”');
  });

  test('is trimmed and composed, while content keeps its whitespace', async () => {
    const { body } = await app.post(
      '/api/posts',
      aPost({ description: '\u00a0Cafe\u0301\n', content: ' e\u0301\r\n\tb \n' }),
    );
    expect(body).toMatchObject({ description: 'Café', content: ' é\n\tb \n' });
  });

  test('may hold brackets, escapes and a replacement character that is meant', async () => {
    const content = `\\"${'[{'.repeat(200)}\uFFFD\\`;
    expect((await app.post('/api/posts', aPost({ content }))).body.content).toBe(content);
  });

  test.each([
    ['a\u0000b', 'invalid_character', /NUL/],
    [`a${'\u0301'.repeat(250_000)}${'\u0323'.repeat(250_000)}`, 'invalid_character', /combining/],
    ['x\ud83c', 'invalid_character', /surrogate/],
    [randomBytes(3000).toString('base64'), 'too_long', /200/],
  ])('that cannot be stored is refused, by name (%#)', async (title, code, message) => {
    const response = await app.post('/api/posts', aPost({ title }));
    expect(faultsIn(response)).toEqual([`title:${code}`]);
    expect(response.body.message).toMatch(message);
  });
});

describe('forms and queries', () => {
  const submit = (title, type = '') =>
    app.send('POST', '/posts', {
      body: `description=d&content=c&title=${title}`,
      headers: { 'content-type': `application/x-www-form-urlencoded${type}` },
    });

  test.each([
    ['caf%C3%A9+1%2B1', '', 'café 1+1'],
    ['caf%E9=2', '; charset=latin1', 'café=2'],
    ['%804', '; charset=windows-1252', '€4'],
    ['a%EF%BB%BF5', '', 'a\uFEFF5'],
    ['café%203', '', 'café 3'],
  ])('%s%s is read as %s', async (title, type, expected) => {
    const { location } = (await submit(title, type)).headers;
    expect((await app.get(`/api${location}`)).body.title).toBe(expected);
  });

  test.each(['100%', '%E9', '%ED%A0%80', '&a'.repeat(2000)])(
    'a form is never repaired (%#)',
    async (title) => {
      expectWellFormedError(await submit(title), 'MALFORMED_BODY');
    },
  );

  test.each(['/api/posts/%', '/api/posts/%E9', '/nope/%zz', '/api/posts?sortBy=%'])(
    '%s is malformed',
    async (path) => {
      expectWellFormedError(await app.get(path), 'MALFORMED_REQUEST');
    },
  );
});
