import express from 'express';
import { onTestFinished } from 'vitest';
import { controller, createServer, errorHandler, errorHandling } from '../../src/advice/index.js';
import { serve } from './http.js';

/** A plain Express app with nothing but the kernel, for the length of one test. */
export async function kernelApp({ controllers = [], setUp, ...options } = {}) {
  const failures = [];
  const reporters = [...(options.reporters ?? []), (failure) => failures.push(failure)];
  const errors = errorHandling({ explain: () => true, ...options, reporters });
  const app = express().use(errors.begin);
  setUp?.(app);
  errors.mount(app, controllers);
  app.use(errors.end);
  const client = await serve(createServer(app, { timeoutMs: options.timeoutMs }));
  onTestFinished(client.close);
  return { ...client, failures };
}

export const IS_EXPRESS_4 = 'lazyrouter' in express();

/** An existing app, with the one line added. */
export async function adoptingApp(setUp, options = {}) {
  const failures = [];
  const app = express();
  setUp(app);
  app.use(errorHandler({ reporters: [(failure) => failures.push(failure)], ...options }));
  const client = await serve(createServer(app));
  onTestFinished(client.close);
  return { ...client, failures };
}

export const throwing = (thrown) => () => {
  throw thrown;
};

/** A controller whose root throws. */
export function failing(thrown, options = {}, routeOptions = {}) {
  return controller({ name: 'shop', ...options }).get('/', throwing(thrown), routeOptions);
}

/** The response to this error, and the kernel's record of it. */
export async function answerTo(thrown, options = {}, headers = {}) {
  const app = await kernelApp({ controllers: [failing(thrown)], ...options });
  return { ...(await app.get('/', headers)), failure: app.failures[0] };
}

/** An answer that shows who gave it. */
export const from = (name) => ({ status: 400, message: name });
