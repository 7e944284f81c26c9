import type { ErrorRequestHandler, RequestHandler } from 'express';
import { captureAllStacks } from './errors/fault.js';
import { noteRealFrames } from './errors/frames.js';
import { warn } from './handlers/warn.js';
import { noRoute } from './http/no-route.js';
import { beginMiddleware } from './middleware/begin.js';
import { errorMiddleware } from './middleware/end.js';
import { Intake } from './middleware/intake.js';
import { mountWith, type Mount } from './middleware/mount.js';
import { pipelineFor, type ErrorHandlingOptions } from './options.js';
import { rulesByPath } from './resolve/rules-by-path.js';

/** The three pieces that an app puts around its routes. */
export interface ErrorHandling {
  /** Use before the routes. Gives each request its id, shared model and deadline. */
  readonly begin: RequestHandler;
  /** Adds the controllers' routes to an app or a router. */
  readonly mount: Mount;
  /** Use after the routes. Answers unknown routes, wrong methods and every error. */
  readonly end: [RequestHandler, ErrorRequestHandler];
}

/**
 * All that an existing app needs: use it last. It answers unknown routes, wrong methods and every
 * error, in the format that the client wants, and believes the statuses that Express would.
 *
 * @example
 * app.use(errorHandler());
 */
export function errorHandler(options: ErrorHandlingOptions = {}): ErrorHandling['end'] {
  const { trustStatus = true, views = ['errors', '.'], timeoutMs } = options;
  if (timeoutMs !== undefined) {
    warn('timeoutMs must start before the routes. Use errorHandling() and its begin.');
  }
  for (const { name, appliesTo } of options.advices?.map((advice) => advice.options) ?? []) {
    if (appliesTo && !appliesTo.prefixes?.length) {
      warn(`The advice "${name}" selects controllers, and errorHandler() has none. Use prefixes.`);
    }
  }
  // With no `begin`, a request is not seen until its error has been made.
  if (options.includeTrace === 'always') captureAllStacks();
  return errorHandling({ ...options, trustStatus, views }).end;
}

/**
 * Sets up error handling for an app with controllers or deadlines.
 * Throws `AmbiguousHandlers` if two handlers clash.
 *
 * @example
 * const errors = errorHandling({ advices: [billing] });
 * app.use(errors.begin);
 * errors.mount(app, [payments]);
 * app.use(errors.end);
 */
export function errorHandling(options: ErrorHandlingOptions = {}): ErrorHandling {
  const { advices = [], includeTrace = 'never', refusalMiddleware = [] } = options;
  if (includeTrace !== 'never') noteRealFrames();
  const pipeline = pipelineFor(options);
  const defaultRules = rulesByPath(advices);
  const intake = new Intake(pipeline, defaultRules);
  return {
    begin: beginMiddleware(intake, defaultRules, options),
    mount: mountWith(intake, advices, defaultRules),
    end: [noRoute(options), errorMiddleware(intake, refusalMiddleware)],
  };
}
