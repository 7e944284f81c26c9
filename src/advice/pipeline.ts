import type { Request, Response } from 'express';
import { causeChain, normalise } from './errors/causes.js';
import { exchangeOf } from './http/exchange.js';
import { cut, send } from './http/send.js';
import { errorDetails, type ErrorDetails, type Policies } from './render/details.js';
import { formatOf } from './render/negotiate.js';
import { defaultRenderers, renderBuiltIn, type Rendered } from './render/renderers.js';
import { report, type Failure, type Reporting } from './report.js';
import type { Plan } from './resolve/plan.js';
import { resolve, type Inquiry } from './resolve/resolve.js';
import type { TranslationOverrides } from './resolve/translations.js';
import type { Verdict } from './resolve/verdict.js';

export interface PipelineOptions extends Policies, Reporting {
  readonly translations?: TranslationOverrides;
  /** Picks the requests whose resolution is recorded, step by step, for reporters. */
  readonly explain?: (req: Request) => boolean;
}

/** Normalise, resolve, render, report: the whole life of an error. */
export async function handleError(
  thrown: unknown,
  res: Response,
  plan: Plan,
  options: PipelineOptions,
): Promise<void> {
  const { req } = res;
  const exchange = exchangeOf(req);
  // A second error while the first is unanswered means that a handler hangs, so none is asked.
  const scopes = res.headersSent || exchange.failing ? [] : plan.scopes;
  exchange.failing = true;

  const chain = causeChain(thrown);
  const inquiry: Inquiry = {
    chain,
    context: { req, thrown: chain[0], format: formatOf(req) },
    overrides: options.translations ?? {},
    refusal: exchange.refusal,
    mishaps: [],
    steps: options.explain?.(req) ? [] : undefined,
  };
  const verdict = await resolve(scopes, inquiry);
  const details = errorDetails(req, verdict, chain, options);
  const rendered = await render(res, plan, verdict, details, inquiry);

  const delivery = exchange.failure ? 'unsent' : deliveryFor(res);
  const { mishaps, steps } = inquiry;
  const failure = Object.freeze({ req, chain, details, delivery, mishaps, steps });
  // An error can come second, such as an action's after its deadline. Only reporters hear of it.
  exchange.failure ??= failure;
  if (delivery === 'sent') sendOrFallBack(res, verdict, rendered, details, inquiry);
  if (delivery === 'cut') cut(req, res);
  report(failure, options);
}

async function render(
  res: Response,
  plan: Plan,
  verdict: Verdict,
  details: ErrorDetails,
  { chain, context: { req, format }, mishaps }: Inquiry,
): Promise<Rendered> {
  try {
    const renderer = plan.renderers[format] ?? defaultRenderers[format];
    const model = format === 'page' ? Object.assign({}, res.locals, plan.model(req)) : {};
    return await renderer({
      req,
      details,
      verdict,
      chain,
      model,
      attributes: plan.attributes(req),
    });
  } catch (error) {
    mishaps.push({ source: `${format} renderer`, error: normalise(error) });
    return renderBuiltIn(format, details);
  }
}

function deliveryFor(res: Response): Failure['delivery'] {
  if (res.writableEnded || res.req.socket.destroyed) return 'unsent';
  return res.headersSent ? 'cut' : 'sent';
}

/** Sending fails on a header that HTTP cannot carry, or a renderer's body that is not text. */
function sendOrFallBack(
  res: Response,
  verdict: Verdict,
  rendered: Rendered,
  details: ErrorDetails,
  { context: { req, format }, mishaps }: Inquiry,
): void {
  try {
    send(req, res, verdict, rendered);
  } catch (error) {
    mishaps.push({ source: 'response', error: normalise(error) });
    send(req, res, { ...verdict, headers: {} }, renderBuiltIn(format, details));
  }
}
