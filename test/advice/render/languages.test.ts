import fs from 'node:fs';
import { expect, test } from 'vitest';
import { advice, StatusError } from '../../../src/advice/index.js';
import { BROWSER } from '../../support/http.js';
import { answerTo } from '../../support/kernel.js';
import { scratchFolder } from '../../support/process.js';

const messages = {
  de: { CONFLICT: 'Vergeben.' },
  'de-CH': { GONE: 'Fort.' },
  zh: { CONFLICT: '冲突。' },
  'zh-Hant': { CONFLICT: '衝突。' },
};

test.each([
  ['zh-Hant-TW', 'zh-Hant', '衝突。'],
  ['ZH-hant-x-private', 'zh-Hant', '衝突。'],
  ['zh-Hans-CN', 'zh', '冲突。'],
  ['de-CH', 'de-CH', 'Vergeben.'],
  ['en-US,de;q=0.7,en;q=0.3', 'en', 'Conflict.'],
  ['fr, zh;q=0.2, de;q=0.5', 'de', 'Vergeben.'],
  ['de-AT, de;q=0, zh;q=0.1', 'zh', '冲突。'],
  ['*, de;q=0.5', 'de', 'Vergeben.'],
  ['*', 'en', 'Conflict.'],
  ['constructor, ;;,', 'en', 'Conflict.'],
])('Accept-Language: %s gets %s', async (wanted, tag, message) => {
  const { headers, body } = await answerTo(
    new StatusError(409),
    { messages },
    { 'accept-language': wanted },
  );
  expect([headers['content-language'], body.message]).toEqual([tag, message]);
});

test('a static page keeps the label of the original language', async () => {
  const staticPages = scratchFolder();
  fs.writeFileSync(`${staticPages}/4xx.html`, 'Oops');
  const german = { ...BROWSER, 'accept-language': 'de' };
  const { headers, text } = await answerTo(new StatusError(409), { messages, staticPages }, german);
  expect([headers['content-language'], text]).toEqual(['en', 'Oops']);
});

test.each([
  [{ text: 'Oops' }, 'en'],
  [{ body: { said: 'Oops' } }, 'en'],
  [{ text: ({ message }) => message }, 'de'],
])("a handler's own body is labelled with the language that it is in (%#)", async (answer, tag) => {
  const options = { messages, advices: [advice({ name: 'own' }).otherwise(answer)] };
  const { headers } = await answerTo(new StatusError(409), options, { 'accept-language': 'de' });
  expect(headers['content-language']).toBe(tag);
});
