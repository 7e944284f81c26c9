import escapeHtml from 'escape-html';
import type { Renderer } from '../handlers/renderer.js';
import { problemOf } from './renderers.js';

/** XML 1.0 has no way to write these, not even as references. */
const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/**
 * Problem details as XML, after RFC 9457's appendix B.
 *
 * @example
 * advice({ name: 'xml', renderers: { 'application/problem+xml': problemXml } });
 */
export const problemXml: Renderer = (input) => {
  // Through JSON, so that both forms agree on dates, absent members and the like.
  const problem: unknown = JSON.parse(JSON.stringify(problemOf(input)));
  return {
    type: 'application/problem+xml; charset=utf-8',
    body: `<?xml version="1.0" encoding="UTF-8"?>\n<problem xmlns="urn:ietf:rfc:7807">${contentOf(problem, '\n')}</problem>\n`,
  };
};

function contentOf(value: unknown, margin: string): string {
  if (typeof value !== 'object') {
    return escapeHtml(typeof value === 'string' ? value : JSON.stringify(value))
      .replace(NOT_XML, '\uFFFD')
      .replaceAll('\r', '&#13;');
  }
  const children = Object.entries(value ?? {}).map(([key, child]) => {
    const name = Array.isArray(value) ? 'i' : elementName(key);
    return `${margin}  <${name}>${contentOf(child, `${margin}  `)}</${name}>`;
  });
  return children.length > 0 ? children.join('') + margin : '';
}

/** A member's name may be a user's text too. What XML does not allow in it becomes `_x0020_`. */
function elementName(key: string): string {
  const escape = (unit: string): string =>
    `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return key.replace(/^[^A-Za-z_]|[^\w.-]/g, escape) || '_';
}
