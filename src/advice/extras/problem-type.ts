import type { Render } from '../render/render.js';

/** `about:blank` is RFC 9457's own word for "no page about this", and takes no code. */
export function withProblemTypeBase(render: Render, base: string): Render {
  return (input, format, rules) => {
    const { verdict } = input;
    const type =
      verdict.type ?? (base === 'about:blank' ? base : base + encodeURIComponent(verdict.code));
    return render({ ...input, verdict: { ...verdict, type } }, format, rules);
  };
}
