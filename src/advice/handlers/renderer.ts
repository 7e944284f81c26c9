import type { Request, Response } from 'express';
import type { Chain } from '../errors/causes.js';
import type { ErrorDetails, Format, FullAnswer, Model } from './answer.js';

/** All that is known of an error by the time that its body is written. */
export interface RenderInput {
  readonly req: Request;
  readonly details: ErrorDetails;
  /** The answer that won, with its gaps filled. */
  readonly verdict: FullAnswer;
  readonly chain: Chain;
  /** The response's locals and the shared model of the advices in scope. Filled for pages only. */
  readonly model: Model & Response['locals'];
  /** The extra members that the advices in scope give to error bodies. */
  readonly attributes: Model;
}

/** A body, and its Content-Type. */
export interface Rendered {
  readonly type: string;
  readonly body: string;
}

/**
 * Builds the body for one format. The kernel sees to the status and headers.
 *
 * @example
 * const page: Renderer = ({ details }) => ({ type: 'text/plain', body: details.message });
 * advice({ name: 'plain', renderers: { page } });
 */
export type Renderer = (input: RenderInput) => Rendered | Promise<Rendered>;

export type Renderers = Readonly<Record<Format, Renderer>>;
