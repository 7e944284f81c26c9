import type { Request, Response } from 'express';
import { causeChain, normalise } from './errors/causes.js';
import type { ErrorDetails, FullAnswer } from './handlers/answer.js';
import type { Pages, Rendered } from './handlers/renderer.js';
import { stateOf } from './http/request-state.js';
import { cut, send } from './http/send.js';
import { errorDetails, type Policies } from './render/details.js';
import { formatOf } from './render/negotiate.js';
import { defaultRenderers, renderBuiltIn } from './render/renderers.js';
import { report, type Failure, type Reporting } from './report.js';
import { resolve, type ResolveInput } from './resolve/resolve.js';
import type { Rules } from './resolve/rules.js';

export interface Pipeline
  extends Policies, Reporting, Pick<ResolveInput, 'translations' | 'overrides'> {
  readonly pages: Pages;
  readonly explain?: ((req: Request) => boolean) | undefined;
}

/** Normalise, resolve, render, report: the whole life of an error. */
export async function handleError(
  thrown: unknown,
  res: Response,
  rules: Rules,
  options: Pipeline,
): Promise<void> {
  const { req } = res;
  const state = stateOf(req);
  // A second error while the first is unanswered means that a handler hangs, so none is asked.
  const scopes =
    res.headersSent || state.failing
      ? []
      : [...rules.ownScopes, ...(state.routerScopes ?? []), ...rules.adviceScopes];
  state.failing = true;

  const chain = causeChain(thrown);
  const input: ResolveInput = {
    chain,
    context: { req, thrown: chain[0], format: formatOf(req) },
    translations: options.translations,
    overrides: options.overrides,
    parserError: state.parserError,
    mishaps: [],
    steps: options.explain?.(req) ? [] : undefined,
  };
  const answer = await resolve(scopes, input);
  const details = errorDetails(req, state.id, answer, chain, options);
  const rendered = await render(res, rules, answer, details, input, options.pages);

  const delivery = state.failure ? 'unsent' : deliveryFor(res);
  const { mishaps, steps } = input;
  const failure = Object.freeze({ req, chain, details, delivery, mishaps, steps });
  // An error can come second, such as an action's after its deadline. Only reporters hear of it.
  state.failure ??= failure;
  if (delivery === 'sent') sendOrFallBack(res, answer, rendered, details, input);
  if (delivery === 'cut') cut(req, res);
  report(failure, options);
}

async function render(
  res: Response,
  rules: Rules,
  answer: FullAnswer,
  details: ErrorDetails,
  { chain, context: { req, format }, mishaps }: ResolveInput,
  pages: Pages,
): Promise<Rendered> {
  try {
    const renderer = rules.renderers[format] ?? defaultRenderers[format];
    const model = format === 'page' ? Object.assign({}, res.locals, rules.model(req)) : {};
    return await renderer({
      req,
      details,
      verdict: answer,
      chain,
      model,
      pages,
      attributes: rules.attributes(req),
    });
  } catch (error) {
    mishaps.push({ source: `${format} renderer`, error: normalise(error) });
    return renderBuiltIn(req, format, details);
  }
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
