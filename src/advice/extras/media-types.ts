import type { MediaRenderers } from '../handlers/renderer.js';
import { preferredAmong } from '../render/negotiate.js';
import type { Render } from '../render/render.js';

export function mediaTypesIn(renderers: object = {}): string[] {
  return Object.keys(renderers).filter((name) => name.includes('/'));
}

/** Serves the formats that advices add under their media types, to the clients that prefer them. */
export function withMediaTypes(render: Render): Render {
  return (input, format, rules) => {
    const types = mediaTypesIn(rules.renderers);
    const wanted = preferredAmong(
      input.req,
      types.map((type) => type.toLowerCase()),
    );
    const name = types.find((type) => type.toLowerCase() === wanted) as
      keyof MediaRenderers | undefined;
    const renderer = name && (rules.renderers as MediaRenderers)[name];
    return renderer ? renderer(input) : render(input, format, rules);
  };
}
