import { readFileSync } from 'node:fs';
import { legacyHookDecode } from '@exodus/bytes/encoding.js';
import { parse } from 'dotenv';
import { memberOf } from '../advice/index.js';
import { StartupError } from './startup-error.js';

/** The values in a `.env` file, if there is one. The lines for the settings in `names` are checked. */
export function readEnvFile(
  file: string,
  names: readonly string[],
  warn?: (message: string) => void,
): Record<string, string> {
  const text = readText(file);
  for (const line of text.split(/[\r\n]+/)) {
    const problem = misreading(line, names);
    if (problem) throw new StartupError(`In ${file}, ${problem}.`);
    const name = readOtherwiseByCompose(line, names);
    if (name)
      warn?.(`In ${file}, docker compose would read ${name} differently. ${COMPOSE_REMEDY}`);
  }
  return parse(text);
}

/** dotenv skips a line that it cannot read, and cuts a value at a #. Either could weaken a token. */
function misreading(line: string, names: readonly string[]): string | undefined {
  const [, written = '', rest = ''] = /^\s*(?:export\s+|set\s+|\$env:)?(\w+)(.*)/i.exec(line) ?? [];
  const name = written.toUpperCase();
  if (!names.includes(name)) return undefined;
  if (!(name in parse(line))) return `${name} must be written as ${name}=value`;
  const isCut = /^\s*[=:](?!\s*["'`])([^#]*[^\s#])?#/.test(rest);
  return isCut ? `${name} contains a #. Put the value in quotes` : undefined;
}

const COMPOSE_REMEDY = 'Put it in single quotes, and use no ${ or backslash in it.';

/** Compose expands variables and escapes, and knows no backticks. Its version 1 spares no quotes. */
function readOtherwiseByCompose(line: string, names: readonly string[]): string | undefined {
  const [name, value] = Object.entries(parse(line))[0] ?? [];
  if (!name || !value || !names.includes(name) || name === 'DATA_DIR') return undefined;
  const quote = /[=:]\s*(['"`]?)/.exec(line)?.[1];
  const changing = quote === "'" ? /\$\{|\\[\\']/ : quote === '"' ? /[$\\\n\r]/ : /\$/;
  return quote === '`' || changing.test(value) ? name : undefined;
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
  // UTF-8, or what a byte-order mark says: Windows PowerShell saves UTF-16. A bad byte becomes U+FFFD.
  const text = legacyHookDecode(bytes);
  if (/[\0\uFFFD]/.test(text)) {
    throw new StartupError(`${file} is not valid text. Save it as UTF-8.`);
  }
  return text;
}
