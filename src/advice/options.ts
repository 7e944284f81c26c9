import type { Request, RequestHandler } from 'express';
import type { Advice } from './handlers/advice.js';
import type { Handler } from './handlers/handlers.js';
import type { UnmatchedOptions } from './http/no-route.js';
import type { Pipeline } from './pipeline.js';
import { showsTrace, type Policies } from './render/details.js';
import type { RenderOptions } from './render/render.js';
import { readStaticPages } from './render/static-pages.js';
import type { Reporting } from './report.js';
import type { Foreign } from './resolve/translation.js';
import { conventionalStatus, ownHttpError, statusOn } from './translations/express-conventions.js';
import { EXPRESS_TRANSLATIONS } from './translations/express-errors.js';
import { MIDDLEWARE_TRANSLATIONS, unlessWrapped } from './translations/middleware-errors.js';

const TRANSLATIONS = {
  ...EXPRESS_TRANSLATIONS,
  ...unlessWrapped(MIDDLEWARE_TRANSLATIONS),
  httpError: ownHttpError,
};

/** A translation turns another package's error, such as multer's, into a status and a code. */
export type TranslationName = keyof typeof TRANSLATIONS;

/** Handlers that change a built-in translation's answer. What they leave out stays as it was. */
export type TranslationOverrides = Readonly<Partial<Record<TranslationName, Handler>>>;

/** How errors are resolved, shown and reported. Every option may be left out. */
export interface ErrorHandlingOptions extends Policies, Reporting, RenderOptions, UnmatchedOptions {
  readonly advices?: readonly Advice[];
  readonly translations?: TranslationOverrides;
  /**
   * Whether to believe `err.status`, `err.statusCode` and an earlier `res.status()`, as Express does.
   * Default: on for `errorHandler`, and off for `errorHandling`.
   */
  readonly trustStatus?: boolean;
  /**
   * Whether to show the message of a 4xx that has `err.status` but no `expose`. It needs `trustStatus`.
   * Default: off, because such a message may not have been written for clients.
   */
  readonly trustMessage?: boolean;
  /**
   * The folders of the error templates, among the app's views. `.` is the top.
   * Default: `errors`, and for `errorHandler` also `.`.
   */
  readonly views?: string | readonly string[];
  /** A folder on disk with pages such as `404.html` and `5xx.html`. */
  readonly staticPages?: string;
  /** How long a request may go unanswered. It needs `begin`. Default: for ever. */
  readonly timeoutMs?: number;
  /**
   * A request that Node refuses never enters the app. Under `createServer`, this middleware alone runs
   * before it is answered: a request log, say, or security headers.
   */
  readonly refusalMiddleware?: readonly RequestHandler[];
  /** Picks the requests whose resolution is recorded, step by step, for reporters. */
  readonly explain?: (req: Request) => boolean;
}

export function pipelineFor(options: ErrorHandlingOptions): Pipeline {
  const { trustStatus, trustMessage = false, views = 'errors', staticPages, explain } = options;
  if (trustMessage && !trustStatus) throw new Error('trustMessage needs trustStatus: true.');
  const translations = trustStatus
    ? {
        ...TRANSLATIONS,
        httpError: (foreign: Foreign) => conventionalStatus(foreign, trustMessage),
      }
    : TRANSLATIONS;
  return {
    ...options,
    translations: new Map(Object.entries(translations)),
    hasStatus: trustStatus
      ? (error) => 'cause' in error && statusOn(error) !== undefined
      : undefined,
    recordsSteps: (req) => Boolean(explain?.(req)) || showsTrace(req, options),
    overrides: options.translations ?? {},
    pages: { views: [views].flat(), files: staticPages ? readStaticPages(staticPages) : new Map() },
  };
}
