import type { Request, Response } from 'express';
import { causeChain, memberOf, normalise } from './errors/causes.js';
import type { Pages, Rendered } from './handlers/renderer.js';
import { unclaim } from './http/claim.js';
import { routerScopesFor, stateOf } from './http/request-state.js';
import { cut, isWebSocket, send, socketOf } from './http/send.js';
import { errorDetails, type Policies } from './render/details.js';
import { formatOf } from './render/negotiate.js';
import { render, type RenderOptions } from './render/render.js';
import { renderBuiltIn } from './render/renderers.js';
import { whyOf } from './render/why.js';
import { report, type Failure, type Reporting } from './report.js';
import { resolve, type ResolveInput } from './resolve/resolve.js';
import type { Rules } from './resolve/rules.js';

export interface Pipeline
  extends
    Policies,
    Reporting,
    RenderOptions,
    Pick<ResolveInput, 'translations' | 'overrides' | 'hasStatus'> {
  readonly pages: Pages;
  readonly recordsSteps: (req: Request) => boolean;
}

/** Normalise, resolve, render, report: the whole life of an error. */
export async function handleError(
  thrown: unknown,
  res: Response,
  rules: Rules,
  pipeline: Pipeline,
): Promise<void> {
  const { req } = res;
  // For Express's getters, such as `req.ip`, which handlers and reporters use.
  if (memberOf(req, 'socket') === null) req.socket = socketOf(res);
  const state = stateOf(req);
  const chain = causeChain(thrown);
  // Only a request's first error goes to the handlers. The second may be a timeout, because one hangs.
  const skipsHandlers = res.headersSent || state.hasError;
  state.hasError = true;
  const scopes = skipsHandlers
    ? []
    : [...rules.ownScopes, ...routerScopesFor(state, chain), ...rules.adviceScopes];

  const format = formatOf(req);
  const input: ResolveInput = {
    chain,
    context: { req, thrown: chain[0], format },
    translations: pipeline.translations,
    overrides: pipeline.overrides,
    hasStatus: pipeline.hasStatus,
    parserError: state.parserError,
    mishaps: [],
    steps: pipeline.recordsSteps(req) ? [] : undefined,
  };
  state.resolving ??= input;
  const answer = await resolve(scopes, input);
  const details = errorDetails(req, state.id, answer, chain, pipeline);
  const { mishaps, steps } = input;
  const known = { req, details, verdict: answer, chain, steps, pages: pipeline.pages };
  let rendered: Rendered;
  try {
    rendered = await render(known, format, rules, pipeline);
  } catch (error) {
    mishaps.push({ source: `${format} renderer`, error: normalise(error) });
    rendered = renderBuiltIn(req, format, details, await whyOf(known));
  }

  if (!state.failure) unclaim(res);
  const delivery = state.failure ? 'unsent' : deliveryFor(res);
  const { isByConvention } = answer;
  const failure = Object.freeze({ req, chain, details, delivery, isByConvention, mishaps, steps });
  // Only the first error is sent. A later one, such as an action's after its deadline, is only reported.
  state.failure ??= failure;
  if (delivery === 'cut') cut(req, res);
  try {
    if (delivery === 'sent') send(req, res, answer, rendered);
  } catch (error) {
    // A header that HTTP cannot carry, or a renderer's body that is not text.
    mishaps.push({ source: 'response', error: normalise(error) });
    send(req, res, { ...answer, headers: {} }, renderBuiltIn(req, format, details));
  }
  report(failure, pipeline);
}

function deliveryFor(res: Response): Failure['delivery'] {
  if (res.writableEnded || socketOf(res).destroyed || isWebSocket(res)) return 'unsent';
  return res.headersSent ? 'cut' : 'sent';
}
