import { z } from 'zod';
import { ValidationFailed, type Action } from '../../advice/index.js';
import { bindQuery } from '../../http/binding/bind.js';
import { wholeNumber } from '../../http/binding/fields.js';
import type { DemoService } from '../demo.service.js';
import { BUG, demoController, scenariosIn, type Exhibit } from '../scenario.js';

const scenarios = scenariosIn(import.meta.url, [
  {
    ...BUG,
    title: 'A null dereference',
    path: '/demo/bugs/null',
    spring: 'NullPointerException, left to BasicErrorController',
    lesson:
      'The most common bug of all needs no catch-all. An error that no handler answers is a 500.',
  },
  {
    title: 'A division by zero, mapped to 400',
    path: '/demo/bugs/division?people=0',
    spring: '@ExceptionHandler(ArithmeticException.class)',
    status: 400,
    code: 'VALIDATION_FAILED',
    passages: [{ title: 'Where the zero comes from', start: 'const shareBill' }],
    lesson:
      'BigInt division throws a RangeError. On this one route that can only mean that the client sent a zero, so only this route maps it.',
  },
  {
    ...BUG,
    title: 'A rejected promise',
    path: '/demo/bugs/rejection',
    spring: 'A CompletableFuture that completes exceptionally',
    lesson: 'A promise that rejects later is handled like an error that is thrown at once.',
  },
  {
    ...BUG,
    title: 'A thrown non-error',
    path: '/demo/bugs/non-error',
    spring: 'None: Java can throw only a Throwable',
    passages: [{ title: 'The route', start: ".get('/non-error'" }],
    lesson:
      'Express reads a thrown null as "try the next route". The kernel wraps it, and treats it as the bug that it is.',
  },
  {
    ...BUG,
    title: 'A ZodError that is our own fault',
    path: '/demo/bugs/own-data',
    spring: 'ConstraintViolationException, outside request binding',
    lesson: 'Our own data failed its schema. The request was fine, so this is no 400.',
  },
  {
    ...BUG,
    title: 'A watched service and DAO',
    path: '/demo/bugs/watched',
    spring: '@AfterThrowing',
    passages: [
      { title: 'The wrapper', start: 'export function watched', file: 'src/monitoring/origin.ts' },
    ],
    lesson:
      'The error has no layer of its own. A wrapper saw it leave the DAO, noted that for the log, and rethrew it unchanged.',
  },
]);

// A real route would ask for at least 1. This one lets the zero through, so that the division throws.
const party = z.object({ people: wholeNumber('People', 0) });
const NOBODY = 'A bill cannot be shared among 0 people. Give at least 1.';

export function bugExhibit(service: DemoService): Exhibit {
  const shareBill: Action = (req, res) => {
    const { people } = bindQuery(req, party);
    res.send(String(service.share(10_000n, BigInt(people))));
  };

  const bugs = demoController({ name: 'bugs', prefix: '/bugs' })
    .get('/null', (_req, res) => res.send(service.greetCustomer()))
    .get('/division', shareBill, {
      handlers: (route) =>
        route.on(RangeError, {
          status: 400,
          code: ValidationFailed.declares.code,
          message: NOBODY,
          errors: [{ field: 'people', code: 'out_of_range', message: NOBODY }],
        }),
    })
    .get('/rejection', () => service.sendReminder())
    .get('/non-error', () => {
      // eslint-disable-next-line @typescript-eslint/only-throw-error -- the mistake on show
      throw null;
    })
    .get('/own-data', () => z.object({ currency: z.string() }).parse({}))
    .get('/watched', () => service.failInDao('unknown'));

  return {
    title: 'Bugs',
    intro:
      'Anything can be thrown. The client gets a fixed message, and the log gets the real error.',
    scenarios,
    controllers: [bugs],
  };
}
