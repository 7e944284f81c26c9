#!/usr/bin/env node
import { createApp } from './app.js';
import { openDatabase } from './db/open.js';
import { withoutPasswords } from './monitoring/describe.js';
import { createLogger, standardOutput } from './monitoring/logger.js';
import { HELP, readFlags, type Flags } from './process/command-line.js';
import { readEnvFile } from './process/env-file.js';
import { listen } from './process/listen.js';
import { keepMemoryLevel } from './process/memory.js';
import { version } from './process/package-files.js';
import { parseSettings } from './process/settings.js';
import { shutDownGracefully } from './process/shutdown.js';
import { StartupError } from './process/startup-error.js';

const DEV_DEFAULTS = { ERROR_INCLUDE_MESSAGE: 'always', ERROR_INCLUDE_TRACE: 'always' };

async function start({ dev = false }: Flags): Promise<void> {
  const settings = parseSettings(dev ? DEV_DEFAULTS : {}, readEnvFile('.env'), process.env);
  const log = createLogger(settings.LOG_LEVEL, await standardOutput());
  const onShutdown = shutDownGracefully(log, settings.REQUEST_TIMEOUT_MS);

  keepMemoryLevel({ isEmbedded: !settings.DATABASE_URL });
  const db = await openDatabase(settings, log);
  onShutdown(() => db.close());
  const app = createApp({ settings, db, log, reloadViews: dev });
  onShutdown(app.close);
  const server = await listen(app.express, settings).catch(async (error: unknown) => {
    await app.close();
    await db.close();
    throw error;
  });
  onShutdown(server.drain);

  if (!server.isLoopback && !settings.ADMIN_TOKEN) {
    log.warn('HOST is not loopback and ADMIN_TOKEN is unset: anyone who can connect can write');
  }
  log.info(`Faultline is listening on ${server.url}`);
}

try {
  const flags = readFlags();
  if (flags.help) console.log(HELP);
  else if (flags.version) console.log(version);
  else await start(flags);
} catch (error) {
  if (!(error instanceof StartupError)) throw error;
  console.error(`Faultline cannot start. ${withoutPasswords(error.message).replace(/\s+/g, ' ')}`);
  process.exit(1);
}
