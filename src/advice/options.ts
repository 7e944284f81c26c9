import type { Request } from 'express';
import { withAcceptPatch } from './extras/accept-patch.js';
import { conventionalStatus, ownHttpError, statusOn } from './extras/express-conventions.js';
import { withLanguages } from './extras/languages.js';
import { mediaTypesIn, withMediaTypes } from './extras/media-types.js';
import { MIDDLEWARE_TRANSLATIONS, unlessWrapped } from './extras/middleware-errors.js';
import { withOtherAnswers } from './extras/other-answers.js';
import { withProblemTypeBase } from './extras/problem-type.js';
import { readStaticPages } from './extras/static-pages.js';
import type { Advice } from './handlers/advice.js';
import type { Handler } from './handlers/handlers.js';
import type { Messages } from './handlers/messages.js';
import type { Pipeline } from './pipeline.js';
import { showsTrace, type Policies } from './render/details.js';
import { byFormat, type Render } from './render/render.js';
import type { Reporting } from './report.js';
import { EXPRESS_TRANSLATIONS } from './resolve/translations.js';

const TRANSLATIONS = {
  ...EXPRESS_TRANSLATIONS,
  ...unlessWrapped(MIDDLEWARE_TRANSLATIONS),
  httpError: ownHttpError,
};

/** A built-in reading of another package's error, which `translations` can override. */
export type TranslationName = keyof typeof TRANSLATIONS;

/** Each answer is laid over the built-in one of the same name. Declining keeps the built-in. */
export type TranslationOverrides = Readonly<Partial<Record<TranslationName, Handler>>>;

/** How errors are resolved, shown and reported. Every option may be left out. */
export interface ErrorHandlingOptions extends Policies, Reporting {
  readonly advices?: readonly Advice[];
  readonly translations?: TranslationOverrides;
  /**
   * Whether to believe `err.status`, `err.statusCode` and an earlier `res.status()`, as Express does.
   * Default: on for `errorHandler`, and off for `errorHandling`.
   */
  readonly trustStatus?: boolean;
  /** The folders of the error templates, among the app's views. `.` is the top. Default: `errors`. */
  readonly views?: string | readonly string[];
  /** A folder on disk with pages such as `404.html` and `5xx.html`. */
  readonly staticPages?: string;
  /** What the code is appended to for a problem's `type`, or `about:blank`. Default: `/errors/`. */
  readonly problemTypeBase?: string;
  /** Translations, chosen by `Accept-Language`. An advice's own come before these. */
  readonly messages?: Messages;
  /** The language of the original words. Default: `en`. */
  readonly language?: string;
  /** How long a request may go unanswered. It needs `begin`. Default: for ever. */
  readonly timeoutMs?: number;
  /** Picks the requests whose resolution is recorded, step by step, for reporters. */
  readonly explain?: (req: Request) => boolean;
}

/** Where the extras are plugged in. The pipeline itself knows none of them. */
export function pipelineFor(options: ErrorHandlingOptions): Pipeline {
  const { trustStatus, views = 'errors', staticPages, explain } = options;
  const translations = trustStatus
    ? { ...TRANSLATIONS, httpError: conventionalStatus }
    : TRANSLATIONS;
  return {
    ...options,
    translations: new Map(Object.entries(translations)),
    hasStatus: trustStatus
      ? (error) => 'cause' in error && statusOn(error) !== undefined
      : undefined,
    render: renderFor(options),
    explain: (req) => Boolean(explain?.(req)) || showsTrace(req, options),
    overrides: options.translations ?? {},
    pages: { views: [views].flat(), files: staticPages ? readStaticPages(staticPages) : new Map() },
  };
}

function renderFor({
  advices = [],
  problemTypeBase,
  messages,
  language = 'en',
}: ErrorHandlingOptions): Render {
  const given = advices.map(({ options }) => options);
  let render = byFormat;
  if (given.some(({ renderers }) => mediaTypesIn(renderers).length > 0))
    render = withMediaTypes(render);
  if (problemTypeBase !== undefined) render = withProblemTypeBase(render, problemTypeBase);
  render = withAcceptPatch(withOtherAnswers(render));
  const hasMessages = messages ?? given.some((options) => options.messages);
  return hasMessages ? withLanguages(render, messages, language) : render;
}
