import type { Chain } from '../errors/causes.js';
import { membersOf } from '../errors/fault.js';
import type { Format, FullAnswer, Model } from '../handlers/answer.js';
import type {
  MediaRenderers,
  Pages,
  Rendered,
  Renderer,
  RenderInput,
} from '../handlers/renderer.js';
import { upToDeclaration, type Mishap } from '../resolve/resolve.js';
import type { Rules } from '../resolve/rules.js';
import { acceptPatchHeader } from './accept-patch.js';
import { inReadersLanguage, languageHeaders, type LanguageOptions } from './languages.js';
import { preferredAmong } from './negotiate.js';
import { otherAnswer } from './other-answers.js';
import { defaultRenderers } from './renderers.js';

export interface RenderOptions extends LanguageOptions {
  /** What the code is appended to for a problem's `type`, or `about:blank`. Default: `/errors/`. */
  readonly problemTypeBase?: string;
}

export interface Rendering extends RenderOptions {
  readonly pages: Pages;
}

/** An error whose answer has been chosen. */
export interface Resolved extends Pick<RenderInput, 'req' | 'chain' | 'details'> {
  readonly format: Format;
  readonly answer: FullAnswer;
  readonly mishaps: Mishap[];
  readonly steps: RenderInput['steps'];
}

/** Builds the body of an answer. It runs the app's templates and functions, so it may throw. */
export async function render(
  resolved: Resolved,
  rules: Rules,
  options: Rendering,
): Promise<Rendered> {
  const { req, details, chain, format, answer, steps } = resolved;
  const members = membersFor(chain, answer.members);
  const original: RenderInput = {
    req,
    details,
    chain,
    steps,
    pages: options.pages,
    verdict: withProblemType(answer, options.problemTypeBase),
    model: format === 'page' ? { ...req.res?.locals, ...rules.model(req) } : {},
    attributes: { ...rules.attributes(req, chain[0]), ...members },
    members,
  };
  const input = inReadersLanguage(original, rules, options);
  const rendered = await (otherAnswer(input, format) ?? rendererFor(input, format, rules)(input));
  const headers = {
    ...acceptPatchHeader(input),
    ...languageHeaders(input, rendered, options),
    ...rendered.headers,
  };
  return { ...rendered, headers };
}

/** A format that an advice has added, if the client prefers it. Otherwise one of the usual three. */
function rendererFor({ req }: RenderInput, format: Format, { renderers }: Rules): Renderer {
  const added = Object.entries(renderers as MediaRenderers).filter(([name]) => name.includes('/'));
  const byType = new Map(added.map(([type, renderer]) => [type.toLowerCase(), renderer]));
  const preferred = byType.size > 0 ? preferredAmong(req, [...byType.keys()]) : undefined;
  return byType.get(preferred ?? '') ?? renderers[format] ?? defaultRenderers[format];
}

/** `about:blank` is RFC 9457's own word for "no page about this", and takes no code. */
function withProblemType(answer: FullAnswer, base: string | undefined): FullAnswer {
  if (base === undefined || answer.type !== undefined) return answer;
  return {
    ...answer,
    type: base === 'about:blank' ? base : base + encodeURIComponent(answer.code),
  };
}

/** If a member is set twice, the handler's value wins, then the thrown error's, then a cause's. */
function membersFor(chain: Chain, ofHandler: Model | undefined): Model | undefined {
  return upToDeclaration(chain).reduce((outer, error) => {
    const own = membersOf(error);
    return own ? { ...own, ...outer } : outer;
  }, ofHandler);
}
