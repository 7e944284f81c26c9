import type { Logger } from 'pino';
import { urlOf, type Listening } from './listen.js';
import type { Settings } from './settings.js';

const PUBLISHED = /^(?:\[?(.+?)\]?:)?(\d+):\d+(?:\/tcp)?$/;

/** Says which address to open, and warns if anyone at all could write there. */
export function announce(log: Logger, settings: Settings, server: Listening, published = ''): void {
  const mapping = PUBLISHED.exec(published);
  const address = mapping ? (mapping[1] ?? '0.0.0.0') : server.address;
  const port = mapping ? Number(mapping[2]) : server.port;

  if (!/^(127\.|::1$)/.test(address) && !settings.ADMIN_TOKEN) {
    log.warn(
      'The port is not on loopback and ADMIN_TOKEN is unset: anyone who can connect can write',
    );
  }
  // "Every address" is not one that a browser will open.
  const url = urlOf(/^(0\.0\.0\.0|::)$/.test(address) ? 'localhost' : address, port);
  const { PUBLIC_URL } = settings;
  log.info(`Faultline is listening on ${url}${PUBLIC_URL ? ` for ${PUBLIC_URL}` : ''}`);
}
