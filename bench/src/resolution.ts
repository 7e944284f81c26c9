import express from 'express';
import { advice, causeChain } from '../../dist/advice/index.js';
import { rulesByPath } from '../../dist/advice/resolve/rules-by-path.js';
import { resolve } from '../../dist/advice/resolve/resolve.js';
import type { Effort } from './load.js';
import { median, printTable, range, whole } from './report.js';

const HANDLERS_PER_ADVICE = 10;
const REPEATS = 200_000;

/** Times the kernel alone, with no HTTP to hide behind. The handler that answers is the last one. */
function timerAmong(handlers: number): () => Promise<number> {
  const classes = Array.from({ length: handlers }, () => class extends Error {});
  const advices = Array.from({ length: handlers / HANDLERS_PER_ADVICE }, (_, index) => {
    const own = classes.slice(index * HANDLERS_PER_ADVICE, (index + 1) * HANDLERS_PER_ADVICE);
    return advice({ name: `advice${index}` }).on(own, { status: 409 });
  });
  const rulesAt = rulesByPath(advices);
  const thrown = new (classes.at(-1) ?? Error)();
  const translations = new Map();
  const context = { req: express.request, thrown, format: 'json' } as const;

  return async () => {
    const start = performance.now();
    for (let count = 0; count < REPEATS; count += 1) {
      const { status } = await resolve(rulesAt('/').adviceScopes, {
        chain: causeChain(thrown),
        context,
        translations,
        overrides: {},
        overrideAnswers: new Map(),
        parserError: undefined,
        mishaps: [],
        steps: undefined,
      });
      if (status !== 409) throw new Error(`The error was resolved to ${status}.`);
    }
    return ((performance.now() - start) * 1e6) / REPEATS;
  };
}

export async function measureResolution({ runs, rounds }: Effort): Promise<void> {
  const [few, many]: [number[], number[]] = [[], []];
  for (let run = 0; run < runs; run += 1) {
    const timers = [timerAmong(10), timerAmong(1000)];
    const samples = timers.map((): number[] => []);
    for (let round = 0; round < rounds; round += 1) {
      for (const [index, time] of timers.entries()) samples[index]?.push(await time());
    }
    few.push(median(samples[0] ?? []));
    many.push(median(samples[1] ?? []));
  }
  const ratios = many.map((time, run) => time / (few[run] ?? NaN));
  const row = [`${whole(median(few))} ns`, `${whole(median(many))} ns`, range(ratios)];
  printTable('Resolving one error', ['Among 10 handlers', 'Among 1,000', 'Ratio'], [row]);
}
