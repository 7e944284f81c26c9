import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** The error pages in a folder, by name. Read at start, so that an error needs no disk. */
export function readStaticPages(folder: string): Map<string, string> {
  const files = readdirSync(folder).filter((file) => /^([45](\d\d|xx)|error)\.html$/.test(file));
  if (files.length === 0) {
    throw new Error(`staticPages: ${folder} has no page such as 404.html, 5xx.html or error.html.`);
  }
  return new Map(
    files.map((file) => [path.parse(file).name, readFileSync(path.join(folder, file), 'utf8')]),
  );
}
