/** No test runs for long enough to repay optimising code, or collecting garbage early or in parallel. */
export const SHORT_LIVED = [
  '--liftoff-only',
  '--wasm-lazy-validation',
  '--min-semi-space-size=32',
  '--no-opt',
  '--single-threaded-gc',
];
