import type { Request } from 'express';
import { visit } from 'jsonc-parser';
import { MalformedBody } from '../../advice/index.js';
import { parsedBody, readBody, textOf, type MediaType } from './body.js';

const JSON_TYPES: MediaType = {
  name: 'application/json',
  pattern: /^application\/([\w.+-]+\+)?json$/,
};

const DEEPEST = 64;

/** The parsed body, or `undefined` if there is none. */
export async function readJson(req: Request): Promise<unknown> {
  const parsed = parsedBody(req, JSON_TYPES);
  if (parsed) return parsed;
  const body = await readBody(req, JSON_TYPES);
  if (body.bytes.length === 0) return undefined;
  const text = textOf(body);
  if (nestsTooDeeply(text)) {
    throw new MalformedBody(`The request body is nested more than ${DEEPEST} levels deep.`);
  }
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new MalformedBody(syntaxMessage(text, cause), { cause });
  }
}

/** Checked before parsing, which would turn a megabyte of brackets into a million arrays. */
function nestsTooDeeply(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length && depth <= DEEPEST; index += 1) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') depth += 1;
    else if (character === ']' || character === '}') depth -= 1;
  }
  return depth > DEEPEST;
}

function syntaxMessage(text: string, cause: unknown): string {
  if (text.includes('\0')) {
    return 'The request body contains a NUL character. If it is UTF-16, name that charset.';
  }
  const lines = text.slice(0, offsetOfMistake(text, cause)).split(/\r\n?|\n/);
  const column = Array.from(lines.at(-1) ?? '').length + 1;
  return `The request body is not valid JSON. Look at line ${lines.length}, column ${column}.`;
}

/** V8 gives the exact place of some mistakes, and none for others, such as `NaN` or a comment. */
function offsetOfMistake(text: string, cause: unknown): number {
  const exact = /JSON at position (\d+)( \(line \d+ column \d+\))?$/.exec(String(cause))?.[1];
  if (exact !== undefined) return Number(exact);

  let found = text.length;
  const onError = (_code: unknown, offset: number): never => {
    found = offset;
    // The library would carry on after the first mistake, through as much as a megabyte.
    throw cause;
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error !== cause) throw error;
  }
  return found;
}
