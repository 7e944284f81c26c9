import type { Request, Response } from 'express';
import type { ErrorDetails } from '../error-details.js';
import type { Chain } from '../errors/causes.js';
import type { ResponseHeaders } from '../errors/fault.js';
import type { Format, FullAnswer, Model } from './answer.js';
import type { Step } from './handlers.js';

/** All that is known of an error by the time that its body is written. */
export interface RenderInput {
  readonly req: Request;
  readonly details: ErrorDetails;
  /** The answer that won, with its gaps filled. */
  readonly verdict: FullAnswer;
  readonly chain: Chain;
  /** The response's locals and the shared model of the advices in scope. Filled for pages only. */
  readonly model: Model & Response['locals'];
  /** The extra members of the body: those of the advices in scope, and then `members`. */
  readonly attributes: Model;
  /** The extra members of this one error, from its throw and its handler. */
  readonly members?: Model | undefined;
  readonly steps?: readonly Step[] | undefined;
  /** The reader's language, and the built-in page's words in it. */
  readonly language?: { readonly tag: string; readonly words: (key: string) => string | undefined };
  readonly pages?: Pages | undefined;
}

/** Where an app keeps its error pages. */
export interface Pages {
  /** Folders among its views. */
  readonly views: readonly string[];
  /** The text of its static pages, by name. */
  readonly files: ReadonlyMap<string, string>;
}

/** A body, and its Content-Type. */
export interface Rendered {
  readonly type: string;
  readonly body: string;
  /** Headers that belong to this body. */
  readonly headers?: ResponseHeaders | undefined;
  /** Whether the body was written in advance, like a static page, and so is in the original language. */
  readonly isFixed?: boolean;
  /** The answer's `view`, if there is no such page. */
  readonly missingView?: string | undefined;
  /** Only for a redirect or a recovery. Otherwise the status is the error's. */
  readonly statusInstead?: number;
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

export type MediaRenderers = Readonly<Record<`${string}/${string}`, Renderer>>;
