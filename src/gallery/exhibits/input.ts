import { z } from 'zod';
import { advice, ValidationFailed, type Action } from '../../advice/index.js';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import { bindQuery } from '../../http/binding/bind.js';
import { readBody } from '../../http/binding/body.js';
import { amount, optionalDate, text } from '../../http/binding/fields.js';
import { isolated } from '../../text/direction.js';
import { demoController, HERE, scenariosIn, type Exhibit } from '../scenario.js';

const INVALID = { status: 400, code: 'VALIDATION_FAILED' };
const BOOKING = '?name=+Hall+B+&amount=120&day=03/04/2026';

const scenarios = scenariosIn(import.meta.url, [
  {
    ...INVALID,
    title: 'Every mistake at once',
    path: '/demo/input/mistakes?amount=1,234&day=2026-02-30',
    spring: '@Valid and MethodArgumentNotValidException',
    passages: [{ title: 'The schema', start: 'const booking =' }],
    lesson: 'Binding reports each field that is wrong, in a sentence that says how to fix it.',
  },
  {
    ...INVALID,
    title: 'An ambiguous date',
    path: `/demo/input/anywhere${BOOKING}`,
    spring: 'TypeMismatchException',
    passages: [{ title: 'The schema', start: 'const booking =' }],
    lesson: 'With no date pattern in scope, 03/04/2026 is refused rather than guessed.',
  },
  {
    title: 'Binding rules: trimming and MM/dd/yyyy',
    path: `/demo/input/american${BOOKING}`,
    spring: '@InitBinder with a CustomDateEditor',
    passages: [{ title: 'The rule', start: 'const monthFirst' }],
    status: 422,
    code: 'BUSINESS_RULE_VIOLATED',
    lesson:
      'The same query gets through: the global advice trims the name, and a scoped one says that the month comes first. The message shows what was read.',
  },
  {
    ...INVALID,
    title: 'A bad upload',
    path: '/demo/input/upload',
    spring: 'MultipartException',
    upload: { type: 'image/png', body: 'not a picture' },
    lesson: 'The Content-Type claims a PNG, and the bytes say otherwise.',
  },
  {
    title: 'A built-in translation, overridden',
    path: '/demo/input/percent/%',
    spring: 'Overriding a method of ResponseEntityExceptionHandler',
    passages: [
      { title: 'The override', start: 'malformedUrl:', file: 'src/errors/global-advice.ts' },
    ],
    status: 400,
    code: 'MALFORMED_REQUEST',
    lesson:
      'A URIError from the address is translated to a 400. This app overrides that one translation, to add a hint.',
  },
]);

const booking = z.object({
  name: text('Name', 40, 'Hall B'),
  amount: amount('Amount'),
  day: optionalDate('Day'),
});

const book: Action = (req) => {
  const { name, day } = bindQuery(req, booking);
  const message = `“${isolated(name)}” is already booked on ${day ?? 'every day'}.`;
  throw new BusinessRuleViolated(message, HERE);
};

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

const upload: Action = async (req, res) => {
  const bytes = await readBody(req, { name: 'image/png', pattern: /^image\/png$/ });
  if (!bytes.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE)) {
    const message = 'The file is not a PNG image. Choose one that is.';
    throw new ValidationFailed([{ field: 'file', code: 'invalid', message }]);
  }
  res.json({ bytes: bytes.length, stored: false });
};

export function inputExhibit(): Exhibit {
  const bookings = demoController({ name: 'bookings', prefix: '/input' })
    .get('/mistakes', book)
    .get('/anywhere', book)
    .post('/upload', upload);
  const american = demoController({ name: 'american', prefix: '/input' }).get('/american', book);
  const monthFirst = advice({
    name: 'monthFirst',
    appliesTo: { controllers: [american] },
    binding: { datePattern: 'MM/dd/yyyy' },
  });

  return {
    title: 'Bad input',
    intro: "A client's mistake is a 4xx that says what to change. Nothing is guessed or repaired.",
    scenarios,
    controllers: [bookings, american],
    advices: [monthFirst],
  };
}
