import type { Request, RequestHandler, Response } from 'express';
import { captureAllStacks } from '../errors/fault.js';
import { closeIfAbandoned, setDeadline } from '../http/deadline.js';
import { stateOf } from '../http/request-state.js';
import { hasClosed } from '../http/send.js';
import type { ErrorHandlingOptions } from '../options.js';
import { showsTrace } from '../render/details.js';
import { pathOf } from '../render/path.js';
import type { RulesByPath } from '../resolve/rules-by-path.js';
import type { Intake } from './intake.js';

/** Gives each request its id, its deadline and the rules of the advices that apply to its path. */
export function beginMiddleware(
  intake: Intake,
  rulesAt: RulesByPath,
  options: ErrorHandlingOptions,
): RequestHandler {
  const { timeoutMs } = options;
  return function begin(req, res, next) {
    res.setHeader('X-Request-Id', stateOf(req).id);
    // Each of these ends when the response closes, which may have happened during earlier middleware.
    if (!hasClosed(res)) {
      closeIfAbandoned(res);
      if (timeoutMs !== undefined) {
        setDeadline(res, timeoutMs, (error) => {
          intake.interrupt(error, res);
        });
      }
      if (showsTrace(req, options)) res.once('close', captureAllStacks());
    }
    applyRules(rulesAt, req, res);
    next();
  };
}

export function applyRules(rulesAt: RulesByPath, req: Request, res: Response): void {
  const rules = rulesAt(pathOf(req));
  stateOf(req).rules = rules;
  Object.assign(res.locals, rules.model(req));
}
