import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startApp } from '../../../support/app.js';
import { JSON_TYPE } from '../../../support/http.js';

const app = await startApp({ RATE_LIMIT_PER_MINUTE: '0' });
const send = async (body) =>
  (await app.send('POST', '/api/posts', { body, headers: JSON_TYPE })).body;

test.each([
  ['{\n  "title": NaN\n}', 2, 12],
  ['{\r\n  // A note\r\n  "title": "a"\r\n}', 2, 3],
  ['// A note\n{}', 1, 1],
  ['```json\n{}\n```', 1, 1],
  ['{"title": "a",\n}', 2, 1],
  ['{"title": "😀", "content": undefined}', 1, 27],
  ['{"title": "a\\qb"}', 1, 11],
  ["{'title': 'a'}", 1, 2],
  ['{"title": [1,]}', 1, 14],
  ['{"title":\n', 2, 1],
  ['{} {}', 1, 4],
  ['\u00A0{}', 1, 1],
  ['x JSON at position 9', 1, 1],
])('%j is located at line %i, column %i', async (body, line, column) => {
  expect(await send(body)).toMatchObject({
    code: 'MALFORMED_BODY',
    message: `The request body is not valid JSON. Look at line ${line}, column ${column}.`,
  });
});

test('a stray word on a line of its own is always found on that line', async () => {
  const stray = fc.constantFrom('NaN', 'undefined', '// note', '/* note */', '```', '#', 'True');
  const property = fc.asyncProperty(
    fc.jsonValue({ maxDepth: 3 }),
    fc.nat(),
    stray,
    async (value, at, word) => {
      const lines = JSON.stringify(value, null, 1).split('\n');
      const index = at % (lines.length + 1);
      expect((await send(lines.toSpliced(index, 0, word).join('\n'))).message).toContain(
        `line ${index + 1}, column 1.`,
      );
    },
  );
  await fc.assert(property, { seed: 20_261_221, numRuns: 150 });
});
