import type { Request, Response } from 'express';
import { causeChain, normalise } from './errors/causes.js';
import type { ErrorDetails, FullAnswer } from './handlers/answer.js';
import type { Pages, Rendered } from './handlers/renderer.js';
import { unclaim } from './http/claim.js';
import { routerScopesFor, stateOf } from './http/request-state.js';
import { cut, send } from './http/send.js';
import { errorDetails, type Policies } from './render/details.js';
import { formatOf } from './render/negotiate.js';
import { withSharedValues, type Render } from './render/render.js';
import { renderBuiltIn } from './render/renderers.js';
import { explain } from './render/why.js';
import { report, type Failure, type Reporting } from './report.js';
import { resolve, type ResolveInput } from './resolve/resolve.js';
import type { Rules } from './resolve/rules.js';

export interface Pipeline
  extends Policies, Reporting, Pick<ResolveInput, 'translations' | 'overrides' | 'hasStatus'> {
  readonly pages: Pages;
  readonly render: Render;
  readonly explain: (req: Request) => boolean;
}

/** Normalise, resolve, render, report: the whole life of an error. */
export async function handleError(
  thrown: unknown,
  res: Response,
  rules: Rules,
  pipeline: Pipeline,
): Promise<void> {
  const { req } = res;
  const state = stateOf(req);
  const chain = causeChain(thrown);
  // A second error while the first is unanswered means that a handler hangs, so none is asked.
  const scopes =
    res.headersSent || state.failing
      ? []
      : [...rules.ownScopes, ...routerScopesFor(state, chain), ...rules.adviceScopes];
  state.failing = true;

  const input: ResolveInput = {
    chain,
    context: { req, thrown: chain[0], format: formatOf(req) },
    translations: pipeline.translations,
    overrides: pipeline.overrides,
    hasStatus: pipeline.hasStatus,
    parserError: state.parserError,
    mishaps: [],
    steps: pipeline.explain(req) ? [] : undefined,
  };
  // Awaited only if need be, so that most errors are answered at once, as by any error middleware.
  const resolving = resolve(scopes, input);
  const answer = resolving instanceof Promise ? await resolving : resolving;
  const details = errorDetails(req, state.id, answer, chain, pipeline);
  const {
    context: { format },
    mishaps,
    steps,
  } = input;
  const known = { req, details, verdict: answer, chain, steps, pages: pipeline.pages };
  let rendered: Rendered;
  try {
    const rendering = pipeline.render(withSharedValues(known, format, rules), format, rules);
    rendered = 'then' in rendering ? await rendering : rendering;
  } catch (error) {
    mishaps.push({ source: `${format} renderer`, error: normalise(error) });
    rendered = renderBuiltIn(req, format, details, await explain(known));
  }

  unclaim(res);
  const delivery = state.failure ? 'unsent' : deliveryFor(res);
  const failure = Object.freeze({ req, chain, details, delivery, mishaps, steps });
  // An error can come second, such as an action's after its deadline. Only reporters hear of it.
  state.failure ??= failure;
  if (delivery === 'sent') sendOrFallBack(res, answer, rendered, details, input);
  if (delivery === 'cut') cut(req, res);
  report(failure, pipeline);
}

function deliveryFor(res: Response): Failure['delivery'] {
  if (res.writableEnded || res.req.socket.destroyed) return 'unsent';
  return res.headersSent ? 'cut' : 'sent';
}

/** Sending fails on a header that HTTP cannot carry, or a renderer's body that is not text. */
function sendOrFallBack(
  res: Response,
  answer: FullAnswer,
  rendered: Rendered,
  details: ErrorDetails,
  { context: { req, format }, mishaps }: ResolveInput,
): void {
  try {
    send(req, res, answer, rendered);
  } catch (error) {
    mishaps.push({ source: 'response', error: normalise(error) });
    send(req, res, { ...answer, headers: {} }, renderBuiltIn(req, format, details));
  }
}
