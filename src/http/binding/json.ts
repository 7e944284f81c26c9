import type { Request } from 'express';
import { visit } from 'jsonc-parser';
import { MalformedBody } from '../../advice/index.js';
import { parsedBody, readText, type MediaType } from './body.js';

export const JSON_TYPES: MediaType = {
  name: 'application/json',
  pattern: /^application\/([\w.+-]+\+)?json$/,
};

const DEEPEST = 64;

/** The parsed body, or `undefined` if there is none. */
export async function readJson(req: Request): Promise<unknown> {
  const parsed = parsedBody(req, JSON_TYPES);
  if (parsed) return parsed;
  const { text } = await readText(req, JSON_TYPES);
  if (text === undefined) return undefined;
  if (nestsTooDeeply(text)) {
    throw new MalformedBody(`The request body is nested more than ${DEEPEST} levels deep.`);
  }
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new MalformedBody(syntaxMessage(text), { cause });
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

export function syntaxMessage(text: string): string {
  if (/\0|^\uFFFE/.test(text)) {
    return (
      'The request body contains a NUL character, or a reversed byte-order mark. ' +
      'If it is UTF-16, name its charset: utf-16le or utf-16be.'
    );
  }
  const lines = text.slice(0, offsetOfMistake(text)).split(/\r\n?|\n/);
  const column = Array.from(lines.at(-1) ?? '').length + 1;
  return `The request body is not valid JSON. Look at line ${lines.length}, column ${column}.`;
}

/** Where the wrong word or string begins. `JSON.parse` gives no place for some, such as `NaN` or a comment. */
function offsetOfMistake(text: string): number {
  let found = text.length;
  const stop = new Error('The library would carry on after the first mistake, through a megabyte.');
  const onError = (_code: unknown, offset: number): never => {
    found = offset;
    throw stop;
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error !== stop) throw error;
  }
  return found;
}
