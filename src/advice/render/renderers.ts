import type { Request, Response } from 'express';
import type { Chain } from '../errors/causes.js';
import type { Model } from '../handlers/handlers.js';
import type { Verdict } from '../resolve/verdict.js';
import { builtInPage } from './built-in-page.js';
import { problemDetails, type ErrorDetails } from './details.js';
import type { Format } from './negotiate.js';
import { renderView } from './views.js';

export interface RenderInput {
  readonly req: Request;
  readonly details: ErrorDetails;
  readonly verdict: Verdict;
  readonly chain: Chain;
  /** The response's locals and the shared model of the advices in scope. Filled for pages only. */
  readonly model: Model & Response['locals'];
  /** The extra members that the advices in scope give to error bodies. */
  readonly attributes: Model;
}

export interface Rendered {
  readonly type: string;
  readonly body: string;
}

export type Renderer = (input: RenderInput) => Rendered | Promise<Rendered>;
export type Renderers = Readonly<Record<Format, Renderer>>;

const MEDIA_TYPES: Readonly<Record<Format, string>> = {
  page: 'text/html; charset=utf-8',
  json: 'application/json; charset=utf-8',
  problem: 'application/problem+json; charset=utf-8',
};

export const defaultRenderers: Renderers = {
  page: async (input) => ({
    type: MEDIA_TYPES.page,
    body: (await renderView(input)) ?? builtInPage(input.details),
  }),
  json: async ({ details, attributes, verdict: { body } }) => {
    const own = typeof body === 'function' ? await body(details) : body;
    return { type: MEDIA_TYPES.json, body: JSON.stringify(own ?? extend(details, attributes)) };
  },
  problem: ({ details, attributes }) => ({
    type: MEDIA_TYPES.problem,
    body: JSON.stringify(extend(problemDetails(details), attributes)),
  }),
};

/** Extra members come last, and never replace a standard one. */
function extend(body: object, attributes: Model): object {
  return Object.keys(attributes).length === 0 ? body : { ...body, ...attributes, ...body };
}

/** Runs none of the app's code, so it still works when a template or renderer has failed. */
export function renderBuiltIn(format: Format, details: ErrorDetails): Rendered {
  // The app may have hung anything on its field errors, and that may be what failed.
  const errors = details.errors?.map(({ field, code, message }) => ({ field, code, message }));
  const plain = { ...details, errors };
  const body =
    format === 'page'
      ? builtInPage(details)
      : JSON.stringify(format === 'problem' ? problemDetails(plain) : plain);
  return { type: MEDIA_TYPES[format], body };
}
