import { textOf } from '../errors/causes.js';
import type { Render } from '../render/render.js';
import { addHeaders } from './add-headers.js';

/** RFC 5789: a 415 for a PATCH names the patch formats that would do. */
export function withAcceptPatch(render: Render): Render {
  return (input, format, rules) => {
    const { req, verdict } = input;
    const rendered = render(input, format, rules);
    if (verdict.status !== 415 || req.method !== 'PATCH') return rendered;

    const given = new Map(
      Object.entries(verdict.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
    );
    // A parser that refused only the charset or coding had accepted the type.
    const wasTypeRight = textOf(input.chain[0], 'type').endsWith('.unsupported');
    const types =
      given.get('accept') ??
      (wasTypeRight ? req.headers['content-type']?.split(';')[0] : undefined);
    return types && !given.has('accept-patch')
      ? addHeaders(rendered, { 'Accept-Patch': types })
      : rendered;
  };
}
