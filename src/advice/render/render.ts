import type { Chain } from '../errors/causes.js';
import { membersOf } from '../errors/fault.js';
import type { Format, FullAnswer, Model } from '../handlers/answer.js';
import type { MediaRenderers, Rendered, Renderer, RenderInput } from '../handlers/renderer.js';
import { upToDeclaration } from '../resolve/resolve.js';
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

/** The part of a renderer's input that is known without running any of the app's code. */
type Known = Omit<RenderInput, 'model' | 'attributes' | 'members'>;

/** Builds the body of an answer. It runs the app's templates and functions, so it may throw. */
export async function render(
  known: Known,
  format: Format,
  rules: Rules,
  options: RenderOptions,
): Promise<Rendered> {
  const { req, details, chain, verdict, steps, pages } = known;
  const members = membersFor(chain, verdict.members);
  const original: RenderInput = {
    req,
    details,
    chain,
    steps,
    pages,
    verdict: withProblemType(verdict, options.problemTypeBase),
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
