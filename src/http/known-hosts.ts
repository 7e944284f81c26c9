// Another site can point its own name at 127.0.0.1. A browser then takes this app for a part of that
// site, and lets its pages read and write everything. Only the `Host` header gives that away.
import type { Request, RequestHandler } from 'express';
import { isHostAllowed } from 'host-validation-middleware';
import { Forbidden } from '../advice/index.js';
import type { Settings } from '../process/settings.js';

export class UnknownHost extends Forbidden {
  constructor(readonly host: string) {
    super(
      `This server does not answer to the name '${host}'. If that name is yours, set PUBLIC_URL to its address.`,
    );
  }
}

/** For a port on loopback. A token protects the data by itself, and a proxy chooses the names that it passes on. */
export function refuseUnknownHosts(
  { ADMIN_TOKEN, TRUST_PROXY, PUBLIC_URL }: Settings,
  isExempt: (req: Request) => boolean,
): RequestHandler {
  const isNeeded = !ADMIN_TOKEN && !TRUST_PROXY;
  // The library adds localhost, its subdomains, and IP addresses.
  const names = ['host.docker.internal', ...(PUBLIC_URL ? [new URL(PUBLIC_URL).hostname] : [])];
  // A name with no dot, such as a Compose service's, is not one that a site can own.
  const isKnown = (host: string): boolean => !host.includes('.') || isHostAllowed(host, names);

  return (req, _res, next) => {
    const host = req.get('Host')?.toLowerCase() ?? '';
    next(isNeeded && !isKnown(host) && !isExempt(req) ? new UnknownHost(host) : undefined);
  };
}
