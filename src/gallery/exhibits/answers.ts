import { DatabaseUnavailable } from '../../errors/dao.errors.js';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import {
  BROWSER,
  BUG,
  demoController,
  HERE,
  PROGRAM,
  RULE,
  scenariosIn,
  type Exhibit,
} from '../scenario.js';

class OutOfCredit extends BusinessRuleViolated {}
class SeatTaken extends BusinessRuleViolated {}
class CartExpired extends BusinessRuleViolated {}
class OrderRefused extends BusinessRuleViolated {}
class BadSignature extends BusinessRuleViolated {}
class PixelUnknown extends BusinessRuleViolated {}
class RatesDown extends DatabaseUnavailable {}
class ExportBroken extends Error {
  override readonly name = 'ExportBroken';
}

const clients = [BROWSER, PROGRAM];

const scenarios = scenariosIn(import.meta.url, [
  {
    ...RULE,
    title: 'Members for one error',
    path: '/demo/answers/members',
    spring: 'ProblemDetail.setProperty',
    lesson:
      'The error adds the balance, and the handler adds a link. The handler also tries to replace the status member, and that is ignored.',
  },
  {
    ...RULE,
    title: 'A problem with its own type and title',
    path: '/demo/answers/type',
    spring: 'ProblemDetail.setType and setTitle',
    lesson:
      'The type and the title reach only problem details. To move every type at once, an app sets problemTypeBase.',
  },
  {
    ...RULE,
    clients,
    title: 'A redirect with a flash message',
    path: '/demo/answers/redirect',
    spring: '"redirect:" with RedirectAttributes',
    lesson:
      'A browser is sent back to the gallery, which shows the message once. A program gets the error.',
  },
  {
    clients,
    title: 'Recovering with a fallback',
    path: '/demo/answers/fallback',
    status: 200,
    code: 'DATABASE_UNAVAILABLE',
    spring: 'An @ExceptionHandler that returns ResponseEntity.ok',
    lesson:
      "The client gets yesterday's rates and a 200. The log, the metrics and the webhook still get the outage.",
  },
  {
    ...RULE,
    clients: [PROGRAM],
    title: 'An error in a 200 envelope',
    path: '/demo/answers/envelope',
    status: 200,
    spring: '@ResponseStatus(HttpStatus.OK) on an @ExceptionHandler',
    lesson:
      'Some clients accept only 200. A handler must ask for that with recover. Returning status: 200 counts as a mistake.',
  },
  {
    ...RULE,
    clients,
    title: 'Plain text',
    path: '/demo/answers/text',
    spring: 'An @ExceptionHandler that returns a @ResponseBody String',
    lesson: 'Every client gets the same line, whatever it asked for.',
  },
  {
    ...RULE,
    clients,
    title: 'No body at all',
    path: '/demo/answers/empty',
    spring: 'An @ExceptionHandler that returns void',
    lesson: 'The empty text leaves only the status and the headers.',
  },
  {
    ...BUG,
    title: 'Its own Cache-Control and 5xx message',
    path: '/demo/answers/own',
    spring: 'ResponseEntity.cacheControl',
    lesson:
      'By default, an error is not cached, and a 5xx has a fixed message. This handler sets its own Cache-Control and its own message. The real message stays in the log, even if includeMessage is on.',
  },
]);

export function answerExhibit(): Exhibit {
  const shop = demoController({ name: 'shop', prefix: '/answers' })
    .on(OutOfCredit, { view: 'business', members: { topUp: '/credit', status: 200 } })
    .on(SeatTaken, {
      view: 'business',
      type: 'https://example.com/problems/seat-taken',
      title: 'Seat taken',
    })
    .on(CartExpired, { redirect: '/demo' })
    .on(RatesDown, { recover: { body: { EUR: 1.08, isStale: true } } })
    .on(OrderRefused, { recover: { body: ({ code, message }) => ({ ok: false, code, message }) } })
    .on(BadSignature, { text: ({ code, message }) => `${code}: ${message}` })
    .on(PixelUnknown, { text: '' })
    .on(ExportBroken, {
      message: 'Exports are out of order until tomorrow.',
      headers: { 'Cache-Control': 'max-age=60' },
    })
    .get('/members', () => {
      throw new OutOfCredit('That costs 50.', { ...HERE, members: { balance: 30 } });
    })
    .get('/type', () => {
      throw new SeatTaken('Seat 12C has just gone.', HERE);
    })
    .get('/redirect', () => {
      throw new CartExpired('Your cart had expired, so you were sent here.', HERE);
    })
    .get('/fallback', () => {
      throw new RatesDown('The rates did not load.', HERE);
    })
    .get('/envelope', () => {
      throw new OrderRefused('The kitchen has closed.', HERE);
    })
    .get('/text', () => {
      throw new BadSignature('The signature does not match.', HERE);
    })
    .get('/empty', () => {
      throw new PixelUnknown('No campaign has this pixel.', HERE);
    })
    .get('/own', () => {
      throw new ExportBroken('The export worker has crashed.');
    });

  return {
    title: 'What a handler can say',
    intro:
      'A handler can add members, redirect, answer with a success, or send plain text. It always does so by returning a value.',
    scenarios,
    controllers: [shop],
  };
}
