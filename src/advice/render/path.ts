import type { Request } from 'express';

/** The path that the client asked for, wherever routers have since mounted it. */
export function pathOf({ originalUrl }: Request): string {
  const end = originalUrl.search(/[?#]/);
  const target = end === -1 ? originalUrl : originalUrl.slice(0, end);
  // A proxy's client sends the whole URL, with its host and perhaps a password.
  return target.startsWith('/') ? target : target.replace(/^[^/]+\/\/[^/]*\/?/, '/');
}

/** Percent-encodes all that a pattern matches. Node gives the bytes of an address as Latin-1. */
export function encodeAll(text: string, unsafe: RegExp, bytes: BufferEncoding): string {
  return text.replace(unsafe, (run) =>
    Buffer.from(run, bytes).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** A path as a valid URI reference. Two leading slashes would make its first segment a host. */
export function asUriPath(path: string): string {
  const encoded = encodeAll(path, /[^\w\-.~!$&'()*+,;=:@/%]+|%(?![\da-f]{2})/gi, 'latin1');
  return encoded.startsWith('//') ? `/.${encoded}` : encoded.replace(/^(?!\/)/, '/');
}
