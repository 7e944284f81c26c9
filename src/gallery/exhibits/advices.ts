import { advice, RouteNotFound, stereotype } from '../../advice/index.js';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import { SANDBOX } from '../../http/guards.js';
import type { DemoService } from '../demo.service.js';
import { demoController, HERE, RULE, scenariosIn, type Exhibit } from '../scenario.js';

class CreditLimitReached extends BusinessRuleViolated {}

const scenarios = scenariosIn(import.meta.url, [
  {
    ...RULE,
    title: 'Two ordered advices',
    path: '/demo/advices/ordered',
    spring: '@Order on two @ControllerAdvice classes',
    passages: [{ title: 'The advice that came second', start: 'const second' }],
    lesson:
      'The advice with the lower order answers, even though the later one has a closer class.',
  },
  {
    title: 'A stereotype with its own envelope',
    path: '/demo/v2/posts/6',
    spring: 'A composed annotation, and @RestControllerAdvice(annotations = …)',
    passages: [{ title: 'The stereotype', start: 'const v2Controller' }],
    status: 404,
    code: 'POST_NOT_FOUND',
    lesson:
      'A stereotype is a preset for controllers. This one gives them a prefix and a tag. An advice on that tag gives their JSON another shape.',
  },
  {
    title: 'An advice on a path prefix',
    path: '/demo/legacy/reports',
    spring: '@ControllerAdvice(basePackages = …) for NoHandlerFoundException',
    status: 404,
    code: 'ROUTE_NOT_FOUND',
    lesson:
      'No route matched, so there is no controller. Global and prefix-scoped advices still apply.',
  },
  {
    ...RULE,
    title: 'Shared model attributes',
    path: '/demo/advices/model',
    spring: '@ModelAttribute in a @ControllerAdvice',
    passages: [{ title: 'The advice that shares it', start: 'const billingDesk' }],
    lesson:
      'An advice gives a support address to every view in its scope. Look for billing@example.com in the footer of the error page. SUPPORT_EMAIL sets an address for the whole app.',
  },
]);

export function adviceExhibit(service: DemoService): Exhibit {
  const credit = demoController({ name: 'credit', prefix: '/advices' }).get('/ordered', () => {
    throw new CreditLimitReached('The credit limit has been reached.', HERE);
  });
  const first = advice({ name: 'first', order: 1, appliesTo: { controllers: [credit] } }).on(
    BusinessRuleViolated,
    { view: 'business', message: 'Order 1 answered: pay your last bill first.' },
  );
  const second = advice({ name: 'second', order: 2, appliesTo: { controllers: [credit] } }).on(
    CreditLimitReached,
    { view: 'business', message: 'Order 2 answered.' },
  );

  const v2Controller = stereotype({ prefix: '/demo/v2', tags: ['v2', SANDBOX] });
  const postsV2 = v2Controller({ name: 'postsV2', prefix: '/posts' }).get('/6', () =>
    service.getMissingPost(6n),
  );
  const envelope = advice({ name: 'v2', order: 1, appliesTo: { tags: ['v2'] } }).otherwise(
    function inEnvelope() {
      return {
        body: ({ code, message }) => ({ result_code: code, result_message: message, data: null }),
      };
    },
  );

  const legacy = advice({ name: 'legacy', order: 1, appliesTo: { prefixes: ['/demo/legacy'] } }).on(
    RouteNotFound,
    { message: 'The legacy reports have been retired. Use the new dashboard.' },
  );

  const billing = demoController({ name: 'billing', prefix: '/advices', tags: ['billing'] }).get(
    '/model',
    () => {
      throw new BusinessRuleViolated('A closed month cannot be billed again.', HERE);
    },
  );
  const billingDesk = advice({
    name: 'billingDesk',
    order: 1,
    appliesTo: { tags: ['billing'] },
    model: { supportEmail: 'billing@example.com' },
  });

  return {
    title: 'Advices',
    intro:
      'An advice shares handlers and view values among many controllers. It selects them by controller, path prefix or tag.',
    scenarios,
    controllers: [credit, postsV2, billing],
    advices: [second, first, envelope, legacy, billingDesk],
  };
}
