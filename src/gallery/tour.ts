/** Six scenarios that tell the whole story, each with what to look at. */
export const TOUR = [
  [
    '/demo/explain/service/custom',
    'Start with an expected error: one throw, one handler, and an answer in three formats.',
  ],
  [
    '/demo/explain/dao/unknown',
    'Now a bug. The client learns nothing of it, and the log learns where it was.',
  ],
  [
    '/demo/explain/handlers/closest',
    'Two handlers match. See which one wins, and why their order does not matter.',
  ],
  ['/demo/explain/handlers/cause', 'An error wraps another. Follow the search down to its cause.'],
  [
    '/demo/explain/upstream/401',
    'Another service says 401. See why our client must not hear that.',
  ],
  ['/demo/explain/transactions/rollback', 'A throw undoes a write, and a real query proves it.'],
] as const;
