import type { Logger } from 'pino';
import { urlOf, type Listening } from './listen.js';
import { isLoopback, publishedAt } from './reach.js';
import type { Settings } from './settings.js';

/** Says which address to open, and warns of a token that is missing or looks wrong. */
export function announce(
  log: Logger,
  settings: Settings,
  server: Listening,
  published?: string,
): void {
  const { address, port } = publishedAt(published) ?? server;

  if (!isLoopback(address) && !settings.ADMIN_TOKEN) {
    log.warn(
      'The port is not on loopback and ADMIN_TOKEN is unset: anyone who can connect can write',
    );
  }
  if (/^(['"`]).*\1$/.test(settings.ADMIN_TOKEN ?? '')) {
    log.warn(
      'ADMIN_TOKEN begins and ends with a quote, and clients must send those too. If you did not mean ' +
        'that, remove them: some tools, such as docker run --env-file, keep the quotes of an env file',
    );
  }
  // "Every address" is not one that a browser will open.
  const url = urlOf(/^(0\.0\.0\.0|::)$/.test(address) ? 'localhost' : address, port);
  const { PUBLIC_URL } = settings;
  log.info(`Faultline is listening on ${url}${PUBLIC_URL ? ` for ${PUBLIC_URL}` : ''}`);
}
