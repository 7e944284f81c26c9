import { describe, expect, test } from 'vitest';
import { advice, problemXml, StatusError, ValidationFailed } from '../../../src/advice/index.js';
import { BROWSER, PROBLEM } from '../../support/http.js';
import { answerTo, kernelApp } from '../../support/kernel.js';

const XML = 'application/problem+xml';
const xml = (appliesTo) => advice({ name: 'xml', appliesTo, renderers: { [XML]: problemXml } });

test.each([
  ['/xml/a', XML, XML],
  ['/xml/a', `*/*, ${XML}`, XML],
  ['/xml/a', `${XML}, application/json`, XML],
  ['/xml/a', `application/json, ${XML}`, 'application/json'],
  ['/xml/a', `${XML};q=0.5, */*`, 'application/json'],
  ['/xml/a', `${XML};q=0`, 'application/json'],
  ['/xml/a', '*/*', 'application/json'],
  ['/xml/a', BROWSER.accept, 'text/html'],
  ['/other', XML, 'application/json'],
])('%s with Accept: %s gets %s', async (path, accept, type) => {
  const app = await kernelApp({ advices: [xml({ prefixes: ['/xml'] })] });
  expect((await app.get(path, { accept })).headers['content-type']).toBe(`${type}; charset=utf-8`);
});

test("XML has appendix B's form, and a user's text stays text in it", async () => {
  const members = { accounts: ['/a', { id: 1 }], '1 x:<y>': null };
  const thrown = new StatusError(409, '</detail>]]>&\0\uD800\r', { members });
  const { text } = await answerTo(thrown, { advices: [xml()] }, { accept: XML });
  const flat = text.replace(/\n */g, '');
  expect(flat).toContain('<problem xmlns="urn:ietf:rfc:7807"><type>/errors/CONFLICT</type>');
  expect(flat).toContain('<detail>&lt;/detail&gt;]]&gt;&amp;\uFFFD\uFFFD&#13;</detail>');
  expect(flat).toContain('<accounts><i>/a</i><i><id>1</id></i></accounts>');
  expect(flat).toContain('<_x0031__x0020_x_x003A__x003C_y_x003E_></');
});

describe('messages', () => {
  const messages = {
    de: {
      VALIDATION_FAILED: ({ details }) => `${details.errors.length} Fehler.`,
      INTERNAL_ERROR: 'Unser Fehler.',
      CONFLICT: () => undefined,
      required: ({ field }) => `${field} fehlt.`,
      'age.required': 'Wie alt?',
      400: 'Ungültig',
      'page.home': 'Zur <Startseite>',
    },
    fr: { required: 'Requis.' },
  };
  const invalid = (...fields) =>
    new ValidationFailed(
      fields.map((field) => ({
        field,
        code: field === 'x' ? 'constructor' : 'required',
        message: 'Original.',
      })),
    );
  const reading = (language, headers) => ({ 'accept-language': language, ...headers });

  test('cover the message, the field errors and the title, and leave reporters the original', async () => {
    const { body, headers, failure } = await answerTo(
      invalid('name', 'age', 'x'),
      { messages },
      reading('de-CH', PROBLEM),
    );
    expect(body).toMatchObject({
      title: 'Ungültig',
      detail: '3 Fehler.',
      code: 'VALIDATION_FAILED',
    });
    expect(body.errors.map(({ message }) => message)).toEqual([
      'name fehlt.',
      'Wie alt?',
      'Original.',
    ]);
    expect(headers).toMatchObject({
      'content-language': 'de',
      vary: 'Accept, X-Requested-With, Accept-Language',
    });
    expect(failure.details.message).toBe('3 values need correcting.');
  });

  test.each([
    ['en, de;q=0.5', 'en', 'Original.'],
    ['it, fr;q=0.8, de;q=0.5', 'fr', 'Requis.'],
    ['ja', 'en', 'Original.'],
    ['*', 'en', 'Original.'],
    [';;=,', 'en', 'Original.'],
  ])('Accept-Language: %s gets %s', async (accepted, language, message) => {
    expect(await answerTo(invalid('name'), { messages }, reading(accepted))).toMatchObject({
      body: { message },
      headers: { 'content-language': language, vary: expect.stringContaining('Accept-Language') },
    });
  });

  test.each([
    [new StatusError(409, 'Taken.'), {}, 'Taken.', 'en'],
    [new Error('Real'), {}, 'Unser Fehler.', 'de'],
    [new Error('Real'), { includeMessage: 'always' }, 'Real', 'en'],
    [
      new Error('Real'),
      { advices: [advice({ name: 'a', messages: { de: { INTERNAL_ERROR: 'Hier.' } } })] },
      'Hier.',
      'de',
    ],
  ])(
    'Content-Language says what was really sent (%#)',
    async (thrown, options, message, language) => {
      const { body, headers } = await answerTo(thrown, { messages, ...options }, reading('de'));
      expect([body.message, headers['content-language']]).toEqual([message, language]);
    },
  );

  test('cover the built-in page', async () => {
    const { text } = await answerTo(invalid('name'), { messages }, reading('de', BROWSER));
    expect(text).toMatch(
      /<html lang="de">.*400 Ungültig.*name fehlt.*Zur &lt;Startseite&gt;.*Request id/s,
    );
  });

  test('add no header to an app that has none', async () => {
    const { headers } = await answerTo(invalid('name'), {}, reading('de'));
    expect([headers['content-language'], headers.vary]).toEqual([
      undefined,
      'Accept, X-Requested-With',
    ]);
  });
});
