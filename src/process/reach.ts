// Where the port can be reached from: on this machine only, or from others too.
import { lookup } from 'node:dns/promises';

const PUBLISHED = /^(?:\[?(.+?)\]?:)?(\d+):\d+(?:\/tcp)?$/;

/** Reads `--published`. Inside a container, the app cannot see where its port really is. */
export function publishedAt(mapping = ''): { address: string; port: number } | undefined {
  const match = PUBLISHED.exec(mapping);
  return match ? { address: match[1] ?? '0.0.0.0', port: Number(match[2]) } : undefined;
}

export function isLoopback(address: string): boolean {
  return /^(127\.|::1$)/.test(address);
}

export async function willBeOnLoopback(host: string, published?: string): Promise<boolean> {
  // A name that cannot be looked up is reported when the server tries to listen on it.
  const place = publishedAt(published) ?? (await lookup(host).catch(() => undefined));
  return place !== undefined && isLoopback(place.address);
}
