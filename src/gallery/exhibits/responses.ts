import {
  advice,
  Fault,
  StatusError,
  type Declaration,
  type Rendered,
  type RenderInput,
} from '../../advice/index.js';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import { demoController, HERE, RULE, scenariosIn, type Exhibit } from '../scenario.js';

class MembersOnly extends Fault {
  static override readonly declares: Declaration = { status: 403, code: 'FORBIDDEN' };
}

const scenarios = scenariosIn(import.meta.url, [
  {
    title: 'A status declared on the class',
    path: '/demo/responses/declared',
    spring: '@ResponseStatus',
    status: 403,
    code: 'FORBIDDEN',
    lesson: 'No handler matches, and none is needed: the class says what its answer is.',
  },
  {
    title: 'A status, reason and headers at the throw',
    path: '/demo/responses/thrown',
    spring: 'ResponseStatusException',
    status: 429,
    code: 'RATE_LIMITED',
    lesson:
      'StatusError is for a failure that needs no class of its own. This one sets Retry-After.',
  },
  {
    ...RULE,
    title: 'Extra attributes on every JSON body',
    path: '/demo/responses/attributes',
    spring: 'ErrorAttributes',
    passages: [{ title: 'The advice', start: 'const versioned' }],
    lesson:
      'An advice adds apiVersion to the JSON and the problem details of each error in its scope. The error page does not show it. A global advice would add it across the app.',
  },
  {
    ...RULE,
    title: 'A replaced renderer',
    path: '/demo/responses/renderer',
    spring: 'ErrorViewResolver',
    passages: [
      { title: 'The renderer', start: 'function plainText' },
      { title: 'The advice', start: 'const till' },
    ],
    lesson:
      'An advice replaces the page renderer with one that writes plain text. The kernel still sets the status and headers.',
  },
  {
    ...RULE,
    title: 'A broken template',
    path: '/demo/responses/template',
    spring: 'The whitelabel error page',
    lesson: 'The view throws as it renders. The built-in page takes over, with the same status.',
  },
  {
    title: 'Asking for the message and trace',
    path: '/demo/responses/policies?message&trace',
    spring: 'server.error.include-message and include-stacktrace',
    status: 500,
    code: 'INTERNAL_ERROR',
    lesson:
      'The query asks for them, but they are shown only if the operator allows it. Set ERROR_INCLUDE_MESSAGE and ERROR_INCLUDE_TRACE to on-param, or use npm run dev, to see them.',
  },
]);

function plainText({ details: { status, code, message, requestId } }: RenderInput): Rendered {
  const body = `${status} ${code}\n\n${message}\n\nRequest ${requestId}\n`;
  return { type: 'text/plain; charset=utf-8', body };
}

export function responseExhibit(): Exhibit {
  const prefix = '/responses';
  const shaping = demoController({ name: 'responses', prefix })
    .get('/declared', () => {
      throw new MembersOnly('This report is for members only.', HERE);
    })
    .get('/thrown', () => {
      throw new StatusError(429, 'One export a minute is the limit.', {
        headers: { 'Retry-After': '60' },
      });
    })
    .get(
      '/template',
      () => {
        throw new BusinessRuleViolated('A draft cannot be printed.', HERE);
      },
      {
        handlers: (route) => route.on(BusinessRuleViolated, { view: 'gallery/broken' }),
      },
    )
    .get('/policies', () => {
      throw new Error('The real message, which only the operator can reveal.');
    })
    .get('/attributes', () => {
      throw new BusinessRuleViolated('A quote is valid for thirty days.', HERE);
    })
    .get('/renderer', () => {
      throw new BusinessRuleViolated('The till is closed for counting.', HERE);
    });

  const versioned = advice({
    name: 'versioned',
    appliesTo: { prefixes: ['/demo/responses/attributes'] },
    attributes: { apiVersion: '1.0' },
  });
  const till = advice({
    name: 'till',
    appliesTo: { prefixes: ['/demo/responses/renderer'] },
    renderers: { page: plainText },
  });

  return {
    title: 'Shaping the response',
    intro: 'Where a status comes from when no handler gives one, and how the body can be changed.',
    scenarios,
    controllers: [shaping],
    advices: [versioned, till],
  };
}
