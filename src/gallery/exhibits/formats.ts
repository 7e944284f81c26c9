import {
  advice,
  converter,
  parseAs,
  printAs,
  problemXml,
  ValidationFailed,
  type Messages,
} from '../../advice/index.js';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import { readBody } from '../../http/binding/body.js';
import {
  demoController,
  HERE,
  PROBLEM,
  PROGRAM,
  RULE,
  scenariosIn,
  type Exhibit,
} from '../scenario.js';

const MERGE_PATCH = 'application/merge-patch+json';

const scenarios = scenariosIn(import.meta.url, [
  {
    ...RULE,
    title: 'Problem details as XML',
    path: '/demo/formats/xml',
    spring: 'An HttpMessageConverter for application/problem+xml',
    clients: [{ label: 'XML', headers: { Accept: 'application/problem+xml' } }, PROBLEM],
    passages: [{ title: 'The advice that adds the format', start: 'const xml' }],
    lesson:
      'An advice adds a format under its media type, for its own scope alone. Markup in a message stays text.',
  },
  {
    title: 'In English, German and Chinese',
    path: '/demo/formats/languages',
    status: 400,
    code: 'VALIDATION_FAILED',
    spring: 'MessageSource, with a LocaleResolver',
    clients: Object.entries({ English: 'en', German: 'de-CH', Chinese: 'zh-CN' }).map(
      ([label, tag]) => {
        return { label, headers: { 'Accept-Language': tag } };
      },
    ),
    passages: [{ title: 'The messages, by language', start: 'const messages' }],
    lesson:
      'Accept-Language chooses the words, and the code stays. The German and Chinese are model-written.',
  },
  {
    ...RULE,
    title: 'Binding and printing a type of its own',
    path: '/demo/formats/seat?seat=012-c',
    spring: '@InitBinder with a Formatter',
    passages: [{ title: 'The converter', start: 'const seats' }],
    lesson: 'This scope reads 012-c as a Seat, and prints it as 12C. What it cannot read is a 400.',
  },
  {
    title: 'A PATCH that cannot be read',
    method: 'PATCH',
    path: '/demo/formats/patch',
    upload: { type: 'text/csv', body: 'a,b' },
    status: 415,
    code: 'UNSUPPORTED_MEDIA_TYPE',
    spring: 'HttpMediaTypeNotSupportedException',
    clients: [
      { label: 'The wrong type', headers: {} },
      {
        label: 'An unknown coding',
        headers: { 'Content-Type': MERGE_PATCH, 'Content-Encoding': 'lzma' },
      },
    ],
    lesson:
      'The headers say what would work: Accept-Patch for the type, and Accept-Encoding for the coding.',
  },
  {
    title: 'The wrong method',
    path: '/demo/formats/posts-only',
    status: 405,
    code: 'METHOD_NOT_ALLOWED',
    spring: 'HttpRequestMethodNotSupportedException',
    passages: [{ title: 'The only route', start: ".post('/posts-only'" }],
    lesson:
      'Express would say 404. The path exists, so this is a 405, and Allow lists its methods.',
  },
  {
    title: 'An address that is no valid URI',
    path: '/demo/formats/instance/a|b',
    status: 404,
    code: 'ROUTE_NOT_FOUND',
    spring: 'ProblemDetail.getInstance, which is a URI',
    clients: [PROBLEM, PROGRAM],
    lesson: "A problem's instance is always a valid path. ErrorDetails keeps the path as it came.",
  },
]);

const messages: Messages = {
  de: {
    VALIDATION_FAILED: 'Bitte korrigieren Sie Ihre Angaben.',
    required: ({ field = '' }) => `Das Feld „${field}“ fehlt.`,
  },
  zh: {
    VALIDATION_FAILED: '请更正您填写的内容。',
    required: ({ field = '' }) => `缺少必填字段“${field}”。`,
  },
};

class Seat {
  constructor(
    readonly row: number,
    readonly letter: string,
  ) {}
}

const seats = converter(Seat, {
  expected: 'a seat such as 12C',
  parse(text) {
    const [, row, letter] = /^(\d{1,3})-?([a-k])$/i.exec(text) ?? [];
    return letter ? new Seat(Number(row), letter.toUpperCase()) : undefined;
  },
  print: ({ row, letter }) => `${row}${letter}`,
});

export function formatExhibit(): Exhibit {
  const routes = demoController({ name: 'formats', prefix: '/formats' })
    .get('/xml', () => {
      throw new BusinessRuleViolated('The name <b>Tom & Co</b> is reserved.', HERE);
    })
    .get('/languages', () => {
      throw new ValidationFailed([{ field: 'email', code: 'required', message: 'Give an email.' }]);
    })
    .get('/seat', (req) => {
      const seat = parseAs(req, Seat, req.query, 'seat');
      throw new BusinessRuleViolated(`Seat ${printAs(req, Seat, seat)} is taken.`, HERE);
    })
    .patch('/patch', async (req, res) => {
      await readBody(req, { name: MERGE_PATCH, pattern: /^application\/merge-patch\+json$/ });
      res.sendStatus(204);
    })
    .post('/posts-only', (_req, res) => res.sendStatus(204));

  const xml = advice({
    name: 'xml',
    appliesTo: { prefixes: ['/demo/formats/xml'] },
    renderers: { 'application/problem+xml': problemXml },
  });
  const languages = advice({
    name: 'languages',
    appliesTo: { prefixes: ['/demo/formats/languages'] },
    messages,
  });
  const cabin = advice({
    name: 'cabin',
    appliesTo: { prefixes: ['/demo/formats/seat'] },
    binding: { types: [seats] },
  });

  return {
    title: 'Formats, languages and headers',
    intro: 'The client says how it wants its error, and is told what it could have sent instead.',
    scenarios,
    controllers: [routes],
    advices: [xml, languages, cabin],
  };
}
