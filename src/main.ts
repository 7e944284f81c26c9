#!/usr/bin/env node
import './process/load-env.js';
import { createApp, parseSettings, seeds, SETTING_NAMES } from './app.js';
import { openDatabase } from './db/open.js';
import { withoutPasswords } from './monitoring/describe.js';
import { standardOutput } from './monitoring/log-output.js';
import { createProcessLogger } from './monitoring/logger.js';
import { announce } from './process/announce.js';
import { HELP, readFlags, type Flags } from './process/command-line.js';
import { readEnvFile } from './process/env-file.js';
import { listen } from './process/listen.js';
import { keepMemoryLevel } from './process/memory.js';
import { version } from './process/package-files.js';
import { willBeOnLoopback } from './process/reach.js';
import { shutDownGracefully } from './process/shutdown.js';
import { StartupError } from './process/startup-error.js';

const DEV_DEFAULTS = { ERROR_INCLUDE_MESSAGE: 'always', ERROR_INCLUDE_TRACE: 'always' };

async function start({ dev = false, published }: Flags): Promise<void> {
  const warnings: string[] = [];
  const envFile = readEnvFile('.env', SETTING_NAMES, (warning) => warnings.push(warning));
  const settings = parseSettings(dev ? DEV_DEFAULTS : {}, envFile, process.env);
  const output = standardOutput();
  const log = await createProcessLogger(settings.LOG_LEVEL, output);
  for (const warning of warnings) log.warn(warning);
  const onShutdown = shutDownGracefully(log, settings.REQUEST_TIMEOUT_MS);

  keepMemoryLevel({ isEmbedded: !settings.DATABASE_URL });
  const db = await openDatabase(settings, log, seeds);
  onShutdown(() => db.close());
  const app = createApp({
    settings,
    db,
    log,
    isOnLoopback: await willBeOnLoopback(settings.HOST, published),
    reloadViews: dev,
    droppedLogLines: output.dropped,
  });
  onShutdown(app.close);
  const server = await listen(app.express, settings).catch(async (error: unknown) => {
    await app.close();
    await db.close();
    throw error;
  });
  onShutdown(server.drain);

  announce(log, settings, server, published);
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
