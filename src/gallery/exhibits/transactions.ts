import { randomInt } from 'node:crypto';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import type { DemoService } from '../demo.service.js';
import { demoController, RULE, scenariosIn, type Exhibit } from '../scenario.js';

const scenarios = scenariosIn(import.meta.url, [
  {
    ...RULE,
    title: 'A throw rolls the transaction back',
    path: '/demo/transactions/rollback',
    spring: '@Transactional',
    passages: [
      {
        title: 'The transaction',
        start: 'async publishInTwoParts',
        file: 'src/gallery/demo.service.ts',
      },
    ],
    lesson:
      'The service writes one post, and throws before the second. The counts in the message come from real queries.',
  },
]);

export function transactionExhibit(service: DemoService): Exhibit {
  const attempts = new WeakMap<object, { id: number; inside: number }>();

  const series = demoController({ name: 'series', prefix: '/transactions' })
    .on(BusinessRuleViolated, async function countWhatStayed(error, { req }) {
      const attempt = attempts.get(req);
      if (!attempt) return undefined;
      const after = await service.countPosts(attempt.id);
      const counts = `Rows inside the transaction: ${attempt.inside}. Rows afterwards: ${after}.`;
      return { view: 'business', message: `${error.message} ${counts}` };
    })
    .get('/rollback', (req) => {
      const id = -randomInt(1, 2 ** 30);
      return service.publishInTwoParts(id, (inside) => attempts.set(req, { id, inside }));
    });

  return {
    title: 'Transactions',
    intro: 'A service runs several DAO calls in one transaction, and knows nothing of Prisma.',
    scenarios,
    controllers: [series],
  };
}
