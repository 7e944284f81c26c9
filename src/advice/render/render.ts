import type { Request, Response } from 'express';
import type { Chain } from '../errors/causes.js';
import { membersOf } from '../errors/fault.js';
import type { Format, Model } from '../handlers/answer.js';
import type { Rendered, RenderInput } from '../handlers/renderer.js';
import { upToDeclaration } from '../resolve/resolve.js';
import type { Rules } from '../resolve/rules.js';
import { defaultRenderers } from './renderers.js';

/** The step from an answer to its body. An extra wraps one in another. */
export type Render = (
  input: RenderInput,
  format: Format,
  rules: Rules,
) => Rendered | Promise<Rendered>;

export const byFormat: Render = (input, format, { renderers }) =>
  (renderers[format] ?? defaultRenderers[format])(input);

type Known = Omit<RenderInput, 'model' | 'attributes' | 'members'>;

/** Adds what the app shares with this response. That runs the app's code, so it may throw. */
export function withSharedValues(known: Known, format: Format, rules: Rules): RenderInput {
  const { req, chain, verdict } = known;
  const members = membersFor(chain, verdict.members);
  const attributes = rules.attributes(req, chain[0]);
  return Object.assign(known, {
    model: format === 'page' ? pageModel(req, rules) : {},
    attributes: members ? { ...attributes, ...members } : attributes,
    members,
  });
}

function pageModel(req: Request, rules: Rules): Model & Response['locals'] {
  return Object.assign({}, req.res?.locals, rules.model(req));
}

/** The handler's win over the thrown error's, and those over its causes'. */
function membersFor(chain: Chain, ofHandler: Model | undefined): Model | undefined {
  return upToDeclaration(chain).reduce((outer, error) => {
    const own = membersOf(error);
    return own ? { ...own, ...outer } : outer;
  }, ofHandler);
}
