import { parseArgs } from 'node:util';
import { causeChain } from '../advice/index.js';
import { version } from './package-files.js';
import { StartupError } from './startup-error.js';

export const HELP = `Faultline ${version}: an app that shows how to handle errors in Express.

Usage: faultline [options]

  --dev          show real messages, causes and source lines; reload templates
  --published [ADDRESS:]PORT:PORT
                 in a container: how its port is published, and so who can reach it
  -v, --version  print the version
  -h, --help     print this help

Settings come from the environment, or from .env in the current folder:

  HOST, PORT     where to listen (127.0.0.1, 3000)
  DATABASE_URL   a PostgreSQL server; without it, the embedded database is used
  DATA_DIR       where the embedded database lives (./data)
  ADMIN_TOKEN    when set, writes, private pages and /metrics need it

The package's docs/operations.md lists them all.`;

export interface Flags {
  readonly dev?: boolean;
  readonly published?: string;
  readonly version?: boolean;
  readonly help?: boolean;
}

export function readFlags(): Flags {
  try {
    return parseArgs({
      options: {
        dev: { type: 'boolean' },
        published: { type: 'string' },
        version: { type: 'boolean', short: 'v' },
        help: { type: 'boolean', short: 'h' },
      },
    }).values;
  } catch (cause) {
    throw new StartupError(`${causeChain(cause)[0].message}. See faultline --help.`, { cause });
  }
}
