// Import this first. It puts `.env` into `process.env`, for modules that read that as they load.
import { readEnvFile } from './env-file.js';

try {
  for (const [name, value] of Object.entries(readEnvFile('.env', []))) process.env[name] ??= value;
} catch {
  // The start reads the file again to check our settings, and then says what is wrong with it.
}
