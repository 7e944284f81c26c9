import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { memberOf } from './advice/index.js';
import { StartupError } from './errors/startup-error.js';
import { decodeText } from './http/binding/charsets.js';
import { SETTING_NAMES } from './settings.js';

/** The values in a `.env` file, if there is one. */
export function readEnvFile(file: string): Record<string, string> {
  const text = readText(file);
  const values = parse(text);
  // dotenv skips a line that it cannot read, and cuts a value at a #. Either could weaken a token.
  for (const name of SETTING_NAMES) {
    const line = new RegExp(`^\\s*(?:export\\s+|set\\s+|\\$env:)?${name}\\b(.*)`, 'im').exec(text);
    if (line && !(name in values)) {
      throw new StartupError(`${name} in ${file} must be written as ${name}=value.`);
    }
    if (/^\s*=(#|\s*[^\s"'`#]+#)/.test(line?.[1] ?? '')) {
      throw new StartupError(`${name} in ${file} contains a #. Put the value in quotes.`);
    }
  }
  return values;
}

function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    const code = memberOf(cause, 'code');
    if (code === 'ENOENT') return '';
    throw new StartupError(`${file} cannot be read (${String(code)}).`, { cause });
  }
  const text = decodeText(bytes);
  if (text === undefined || text.includes('\0')) {
    throw new StartupError(`${file} is not valid text. Save it as UTF-8.`);
  }
  return text;
}
