import type { Response } from 'express';
import { claim } from '../http/claim.js';
import { adoptRequestId, stateOf } from '../http/request-state.js';
import { restoreSocket } from '../http/send.js';
import { handleError, type Pipeline } from '../pipeline.js';
import { pathOf } from '../render/path.js';
import type { RulesByPath } from '../resolve/rules-by-path.js';

/** The two ways in which an error enters the pipeline. */
export class Intake {
  constructor(
    private readonly pipeline: Pipeline,
    /** For a request that neither `begin` nor a controller has seen. */
    private readonly defaultRules: RulesByPath,
  ) {}

  /** For what the app has thrown. A request's second error waits for the first, so that it cannot overtake it. */
  handleInTurn(thrown: unknown, res: Response): void {
    const state = stateOf(res.req);
    state.answering = state.answering
      ? state.answering.then(() => this.#handle(thrown, res))
      : this.#handle(thrown, res);
  }

  /**
   * For an error from outside the action, such as a timeout. The action is still running. Its late answer
   * would throw, perhaps uncaught, so it is ignored.
   */
  interrupt(error: Error, res: Response): void {
    const state = stateOf(res.req);
    state.answering = this.#handle(error, res).then(() => {
      if (state.failure?.delivery === 'sent') claim(res);
    });
  }

  async #handle(thrown: unknown, res: Response): Promise<void> {
    const { req } = res;
    const { rules } = stateOf(req);
    try {
      restoreSocket(res);
      if (!rules) adoptRequestId(res);
      await handleError(thrown, res, rules ?? this.defaultRules(pathOf(req)), this.pipeline);
    } catch (error) {
      // No answer is left to try. Passed on to Express, this would show the client a stack.
      res.destroy();
      (this.pipeline.onReporterError ?? console.error)(error);
    }
  }
}
