import { readFileSync } from 'node:fs';
import { packageFile } from '../process/package-files.js';

const MODEL = /^model\s+(\w+)\s*\{(.*?)^\}/gms;
const MAPPED_NAME = /^\s*@@map\(\s*(?:name:\s*)?"([^"]+)"/m;

/** The tables of this app, as opposed to others in the same database. Prisma's client does not say. */
export const TABLES = Array.from(
  readFileSync(packageFile('prisma/schema.prisma'), 'utf8').matchAll(MODEL),
  ([, model = '', body = '']) => MAPPED_NAME.exec(body)?.[1] ?? model,
);
