/** No test runs for long enough to repay optimising WebAssembly, or collecting young garbage early. */
export const SHORT_LIVED = ['--liftoff-only', '--wasm-lazy-validation', '--min-semi-space-size=32'];
