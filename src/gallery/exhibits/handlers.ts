import { BusinessRuleViolated } from '../../errors/service.errors.js';
import type { DemoService } from '../demo.service.js';
import { demoController, HERE, RULE, scenariosIn, type Exhibit } from '../scenario.js';

class CardRefused extends BusinessRuleViolated {}
class CardExpired extends CardRefused {}
class OutOfStock extends BusinessRuleViolated {}
class Discontinued extends BusinessRuleViolated {}
class CouponRefused extends BusinessRuleViolated {}
class AddressRefused extends BusinessRuleViolated {}

const scenarios = scenariosIn(import.meta.url, [
  {
    ...RULE,
    title: 'A handler on the route',
    path: '/demo/handlers/route',
    spring: 'None: an @ExceptionHandler covers its whole controller',
    lesson: "The route's own handler is asked first, so the controller's never runs.",
  },
  {
    ...RULE,
    title: 'A controller overrides the global advice',
    path: '/demo/handlers/controller',
    spring: '@ExceptionHandler in a @Controller',
    lesson:
      'The global advice would show the business page. The controller comes before it, and picks the general one.',
  },
  {
    ...RULE,
    title: 'The closest class wins',
    path: '/demo/handlers/closest',
    spring: 'ExceptionDepthComparator',
    passages: [
      { title: 'The handler that also matched', start: '.on(CardRefused, function anyRefusedCard' },
    ],
    lesson: 'CardRefused was registered first, and matches. CardExpired matches more closely.',
  },
  {
    ...RULE,
    title: 'One handler for several types',
    path: '/demo/handlers/several',
    spring: '@ExceptionHandler({A.class, B.class})',
    lesson: 'OutOfStock and Discontinued share a handler, whose parameter is the union of the two.',
  },
  {
    ...RULE,
    title: 'A wrapped cause',
    path: '/demo/handlers/cause',
    spring: '@ExceptionHandler, matching a cause',
    lesson: 'Nothing handles the ServiceFailure, so its cause is tried. The log keeps both.',
  },
  {
    ...RULE,
    title: 'A handler declines',
    path: '/demo/handlers/decline',
    spring: 'An @ExceptionHandler that rethrows its exception',
    passages: [{ title: 'The handler that declined', start: '.on(CouponRefused' }],
    lesson: 'A handler that returns nothing passes the error on, as though it had not matched.',
  },
  {
    ...RULE,
    title: 'A handler throws',
    path: '/demo/handlers/throws',
    spring: 'An @ExceptionHandler that throws',
    passages: [{ title: 'The handler that threw', start: '.on(AddressRefused' }],
    lesson:
      "The handler's own bug is logged beside the original error, which goes on to the next scope.",
  },
]);

export function handlerExhibit(service: DemoService): Exhibit {
  const checkout = demoController({ name: 'checkout', prefix: '/handlers' })
    .on(CardRefused, function anyRefusedCard() {
      return { view: 'error', message: 'The card was refused. Try another one.' };
    })
    .on(CardExpired, function expiredCard() {
      return { view: 'business', message: 'The card has expired. Enter its replacement.' };
    })
    .on([OutOfStock, Discontinued], function unavailableItem(error) {
      return { view: 'business', message: `${error.message} Choose another item.` };
    })
    .on(CouponRefused, function onlyExpiredCoupons(error) {
      return error.message.includes('expired') ? { message: 'Ask for a new coupon.' } : undefined;
    })
    .on(AddressRefused, function buggyHandler() {
      throw new TypeError('The handler has a bug of its own.');
    })
    .get(
      '/route',
      () => {
        throw new CardRefused('Card refused.', HERE);
      },
      {
        handlers: (route) =>
          route.on(CardRefused, function giftCardsOnly() {
            return { view: 'business', message: 'This route takes gift cards only.' };
          }),
      },
    )
    .get('/controller', () => {
      throw new CardRefused('Card refused.', HERE);
    })
    .get('/closest', () => {
      throw new CardExpired('Card expired.', HERE);
    })
    .get('/several', () => {
      throw new Discontinued('The blue teapot is no longer made.', HERE);
    })
    .get('/cause', () => service.closeBooks('custom'))
    .get('/decline', () => {
      throw new CouponRefused('This coupon is for first orders only.', HERE);
    })
    .get('/throws', () => {
      throw new AddressRefused('Parcels cannot go to a post office box.', HERE);
    });

  return {
    title: 'Which handler answers',
    intro: 'Route, then controller, then advices. Within each, the closest class, then the causes.',
    scenarios,
    controllers: [checkout],
  };
}
