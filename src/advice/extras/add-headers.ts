import type { ResponseHeaders } from '../errors/fault.js';
import type { Rendered } from '../handlers/renderer.js';

export async function addHeaders(
  rendering: Rendered | Promise<Rendered>,
  headers: ResponseHeaders,
): Promise<Rendered> {
  const rendered = await rendering;
  return { ...rendered, headers: { ...headers, ...rendered.headers } };
}
