// Two facts about prisma/schema.prisma that Prisma's client does not give.
import { readFileSync } from 'node:fs';
import { packageFile } from '../process/package-files.js';

const SCHEMA = readFileSync(packageFile('prisma/schema.prisma'), 'utf8');
const MODEL = /^model\s+(\w+)\s*\{(.*?)^\}/gms;
const MAPPED_NAME = /^\s*@@map\(\s*(?:name:\s*)?"([^"]+)"/m;
const LIMITED_TEXT = /^ *(\w+) .*@db\.(?:Var)?Char\((\d+)\)/gm;

/** The tables of this app, as opposed to others in the same database. */
export const TABLES = Array.from(
  SCHEMA.matchAll(MODEL),
  ([, model = '', body = '']) => MAPPED_NAME.exec(body)?.[1] ?? model,
);

/** The names of the columns, in any table, that hold at most this many characters. */
export function columnsLimitedTo(length: number): string[] {
  const matches = [...SCHEMA.matchAll(LIMITED_TEXT)].filter((match) => Number(match[2]) === length);
  return [...new Set(matches.map(([, name = '']) => name))];
}
