import { expect, test } from 'vitest';
import { asciiDigits } from '../../../../src/text/digits.js';
import { startApp } from '../../../support/app.js';
import { aPost, faultsIn } from '../../../support/samples.js';

const app = await startApp();

test.each([
  '\u200B',
  '\u200E',
  ' \u2060\u00AD ',
  '\u3164',
  '\u2800',
  '\uFFFC',
  '\u0301',
  '\uFE0F',
  '\u{E0041}',
  '\x07',
])('text of only %j is blank', async (text) => {
  const response = await app.post('/api/posts', { title: text, description: text, content: text });
  expect(faultsIn(response)).toEqual([
    'title:required',
    'description:required',
    'content:required',
  ]);
});

test.each([
  'می\u200Cخواهم',
  '👩\u200D👩\u200D👧',
  '❤\uFE0F',
  'क्\u200Dष',
  '\u200Fשלום\u200F',
  'ที่\u200Bนี่',
  '۱۲۳',
])('the title %s stays as it was typed', async (title) => {
  expect((await app.post('/api/posts', aPost({ title }))).body.title).toBe(title);
});

test('the digits of every numbering system that Node knows are read', () => {
  const texts = Intl.supportedValuesOf('numberingSystem')
    .map((numberingSystem) =>
      (9876543210).toLocaleString('en', { numberingSystem, useGrouping: false }),
    )
    .filter((text) => /^\p{Nd}+$/u.test(text));
  expect(new Set(texts.map(asciiDigits))).toEqual(new Set(['9876543210']));
});
