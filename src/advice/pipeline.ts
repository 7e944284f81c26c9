import type { Request, Response } from 'express';
import { causeChain, normalise, type Chain } from './errors/causes.js';
import type { Format } from './handlers/answer.js';
import type { Rendered } from './handlers/renderer.js';
import { unclaim } from './http/claim.js';
import { isClientLeaving } from './http/departure.js';
import { routerScopesFor, stateOf } from './http/request-state.js';
import { cut, isWebSocket, send, socketOf } from './http/send.js';
import { detailsFor, type Policies } from './render/details.js';
import { formatOf } from './render/negotiate.js';
import { render, type Rendering, type Resolved } from './render/render.js';
import { renderBuiltIn } from './render/renderers.js';
import { whyOf } from './render/why.js';
import { report, type Failure, type Reporting } from './report.js';
import { resolve, type ResolveInput } from './resolve/resolve.js';
import type { Rules } from './resolve/rules.js';

export interface Pipeline
  extends
    Policies,
    Reporting,
    Rendering,
    Pick<ResolveInput, 'translations' | 'overrides' | 'hasStatus'> {
  readonly recordsSteps: (req: Request) => boolean;
}

/** The whole life of an error: resolve, render, send, report. */
export async function handleError(
  thrown: unknown,
  res: Response,
  rules: Rules,
  pipeline: Pipeline,
): Promise<void> {
  const chain = causeChain(thrown);
  // Nothing has failed, and nobody is left to answer.
  if (isClientLeaving(chain, res)) return;
  const format = formatOf(res.req);
  const resolved = await resolveError(chain, res, format, rules, pipeline);
  const rendered = await renderOrFallBack(resolved, rules, pipeline);
  const failure = deliver(res, resolved, rendered);
  report(failure, pipeline);
}

/** Asks the handlers what to say. */
async function resolveError(
  chain: Chain,
  res: Response,
  format: Format,
  rules: Rules,
  pipeline: Pipeline,
): Promise<Resolved> {
  const { req } = res;
  const state = stateOf(req);
  // Only a request's first error goes to the handlers. The second may be a timeout, because one hangs.
  const skipsHandlers = res.headersSent || state.firstError;
  const scopes = skipsHandlers
    ? []
    : [...rules.ownScopes, ...routerScopesFor(state, chain), ...rules.adviceScopes];
  const input: ResolveInput = {
    chain,
    context: { req, thrown: chain[0], format },
    translations: pipeline.translations,
    overrides: pipeline.overrides,
    overrideAnswers: new Map(),
    hasStatus: pipeline.hasStatus,
    parserError: state.parserError,
    mishaps: [],
    steps: pipeline.recordsSteps(req) ? [] : undefined,
  };
  state.firstError ??= input;

  const answer = await resolve(scopes, input);
  const details = detailsFor(req, state.id, answer, chain, pipeline);
  return { req, chain, format, answer, details, mishaps: input.mishaps, steps: input.steps };
}

/** If the app's template or renderer fails, the client gets the built-in page or plain JSON. */
async function renderOrFallBack(
  resolved: Resolved,
  rules: Rules,
  pipeline: Pipeline,
): Promise<Rendered> {
  try {
    return await render(resolved, rules, pipeline);
  } catch (error) {
    const { req, format, details, mishaps } = resolved;
    mishaps.push({ source: `${format} renderer`, error: normalise(error) });
    return renderBuiltIn(req, format, details, await whyOf(resolved));
  }
}

/** Only a request's first error is sent. A later one, such as an action's after its deadline, is only reported. */
function deliver(res: Response, resolved: Resolved, rendered: Rendered): Failure {
  const { req, chain, format, answer, details, mishaps, steps } = resolved;
  const state = stateOf(req);
  if (!state.failure) unclaim(res);
  const delivery = state.failure ? 'unsent' : deliveryFor(res);
  const { isByConvention } = answer;
  const { missingView } = rendered;
  const failure = Object.freeze({
    req,
    chain,
    details,
    delivery,
    isByConvention,
    mishaps,
    missingView,
    steps,
  });
  state.failure ??= failure;

  if (delivery === 'cut') cut(req, res);
  try {
    if (delivery === 'sent') send(req, res, answer, rendered);
  } catch (error) {
    // A header that HTTP cannot carry, or a renderer's body that is not text.
    mishaps.push({ source: 'response', error: normalise(error) });
    send(req, res, { ...answer, headers: {} }, renderBuiltIn(req, format, details));
  }
  return failure;
}

function deliveryFor(res: Response): Failure['delivery'] {
  if (res.writableEnded || socketOf(res).destroyed || isWebSocket(res)) return 'unsent';
  return res.headersSent ? 'cut' : 'sent';
}
