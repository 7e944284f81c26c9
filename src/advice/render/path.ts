import type { Request } from 'express';

/** The path that the client asked for, wherever routers have since mounted it. */
export function pathOf({ originalUrl }: Request): string {
  const end = originalUrl.search(/[?#]/);
  const target = end === -1 ? originalUrl : originalUrl.slice(0, end);
  // A proxy's client sends the whole URL, with its host and perhaps a password.
  return target.startsWith('/') ? target : target.replace(/^[^/]+\/\/[^/]*\/?/, '/');
}
