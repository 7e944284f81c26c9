import type { ResponseHeaders } from '../errors/fault.js';
import { textOf } from '../errors/members.js';
import type { RenderInput } from '../handlers/renderer.js';

/** RFC 5789: a 415 for a PATCH names the patch formats that would do. */
export function acceptPatchHeader({ req, verdict, chain }: RenderInput): ResponseHeaders {
  if (verdict.status !== 415 || req.method !== 'PATCH') return {};
  const given = new Map(
    Object.entries(verdict.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
  );
  // A parser that refused only the charset or coding had accepted the type.
  const wasTypeRight = textOf(chain[0], 'type').endsWith('.unsupported');
  const types =
    given.get('accept') ?? (wasTypeRight ? req.headers['content-type']?.split(';')[0] : undefined);
  return types && !given.has('accept-patch') ? { 'Accept-Patch': types } : {};
}
