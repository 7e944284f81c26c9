import type { Request } from 'express';
import type { ErrorDetails } from '../error-details.js';
import type { Body, Format, Model } from '../handlers/answer.js';
import type { Rendered, Renderers, RenderInput } from '../handlers/renderer.js';
import { BUILT_IN_PAGE_POLICY, builtInPage } from './built-in-page.js';
import { problemDetails } from './details.js';
import { renderView } from './views.js';
import { whyOf, type Why } from './why.js';

export const MEDIA_TYPES: Readonly<Record<Format, string>> = {
  page: 'text/html; charset=utf-8',
  json: 'application/json; charset=utf-8',
  problem: 'application/problem+json; charset=utf-8',
};

/** The renderer of each format, for one of your own to build on. */
export const defaultRenderers: Renderers = {
  page: async (input) => {
    const why = await whyOf(input);
    const page = await renderView(input, why);
    if (page) return { type: MEDIA_TYPES.page, ...page };
    return {
      ...asBuiltInPage(input.req, builtInPage(input, why)),
      missingView: input.verdict.view,
    };
  },
  json: ({ details, attributes, verdict: { body } }) =>
    body
      ? jsonOf(body, details, attributes)
      : { type: MEDIA_TYPES.json, body: JSON.stringify(extend(details, attributes)) },
  problem: (input) => ({ type: MEDIA_TYPES.problem, body: JSON.stringify(problemOf(input)) }),
};

/** A handler's own body. If its function gives nothing, that is the usual one. */
export async function jsonOf(
  body: Body,
  details: ErrorDetails,
  attributes: Model,
): Promise<Rendered> {
  const own = typeof body === 'function' ? await body(details) : body;
  return {
    type: MEDIA_TYPES.json,
    body: JSON.stringify(own ?? extend(details, attributes)),
    isFixed: own === body,
  };
}

export function problemOf({ details, verdict, attributes }: RenderInput): object {
  return extend(problemDetails(details, verdict), attributes);
}

/** Extra members come last, and never replace a standard one. */
function extend(body: object, attributes: Model): object {
  return { ...body, ...attributes, ...body };
}

/** Runs none of the app's code, so it still works when a template or renderer has failed. */
export function renderBuiltIn(
  req: Request,
  format: Format,
  details: ErrorDetails,
  why?: Why,
): Rendered {
  if (format === 'page') return asBuiltInPage(req, builtInPage({ details }, why));
  // The app may have hung anything on its field errors, and that may be what failed.
  const errors = details.errors?.map(({ field, code, message }) => ({ field, code, message }));
  const plain = { ...details, errors };
  return {
    type: MEDIA_TYPES[format],
    body: JSON.stringify(format === 'problem' ? problemDetails(plain) : plain),
  };
}

function asBuiltInPage({ res }: Request, body: string): Rendered {
  const name = 'Content-Security-Policy';
  const headers = res?.hasHeader(name) ? undefined : { [name]: BUILT_IN_PAGE_POLICY };
  return { type: MEDIA_TYPES.page, body, headers };
}
