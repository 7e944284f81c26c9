// The app's own TypeScript, as the gallery shows it.
import { readdir, readFile } from 'node:fs/promises';
import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import highlighter from 'highlight.js/lib/core';
import typescript from 'highlight.js/lib/languages/typescript';
import type { SourceLocation } from '../advice/index.js';
import { packageFile } from '../process/package-files.js';

highlighter.registerLanguage('typescript', typescript);

export interface Place {
  /** From the package's root. */
  readonly file: string;
  readonly line: number;
}

export interface Excerpt extends Place {
  readonly title: string;
  readonly lines: readonly {
    readonly number: number;
    readonly text: string;
    readonly isMarked: boolean;
  }[];
}

const LONGEST_STATEMENT = 16;
/** Brackets in these do not count. */
const LITERALS = /'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|`[^`]*`|\/\/ .*/g;

const fromRoot = (file: string): string =>
  path.relative(packageFile(''), file).replaceAll('\\', '/');
const linesOf = async (file: string): Promise<string[]> =>
  (await readFile(packageFile(file), 'utf8')).split(/\r?\n/);

/** Where in src/ a running line came from, if it is ours. */
export async function placeOf({ file, line, column }: SourceLocation): Promise<Place | undefined> {
  const name = fromRoot(file);
  if (name.includes('/generated/')) return undefined;
  if (name.startsWith('src/')) return { file: name, line };
  if (!name.startsWith('dist/')) return undefined;
  const payload = JSON.parse(await readFile(`${file}.map`, 'utf8')) as SourceMapPayload;
  const entry = new SourceMap(payload).findEntry(line - 1, column - 1);
  if (!('originalLine' in entry)) return undefined;
  return { file: name.replace(/^dist(.*)js$/, 'src$1ts'), line: entry.originalLine + 1 };
}

/** The line that begins like this. One that has gone is a bug, which the gallery's test finds. */
export async function find(file: string, start: string): Promise<Place> {
  const line = (await linesOf(file)).findIndex((text) => text.trim().startsWith(start)) + 1;
  if (line === 0) throw new Error(`No line of ${file} begins with ${start}.`);
  return { file, line };
}

let classes: Promise<Map<string, Place>> | undefined;

export async function findClass(name: string): Promise<Place | undefined> {
  return (await (classes ??= indexClasses())).get(name);
}

async function indexClasses(): Promise<Map<string, Place>> {
  const found = new Map<string, Place>();
  for (const entry of await readdir(packageFile('src'), { recursive: true })) {
    const file = fromRoot(packageFile(`src/${entry}`));
    if (!file.endsWith('.ts') || /\/(generated\/|\.)/.test(file)) continue;
    for (const [index, text] of (await linesOf(file)).entries()) {
      const name = /^(?:export )?class (\w+)/.exec(text)?.[1];
      if (name) found.set(name, { file, line: index + 1 });
    }
  }
  return found;
}

/** The statement that begins at a place. With lines `around` it, the statement itself is marked. */
export async function excerptAt(title: string, place: Place, around = 0): Promise<Excerpt> {
  const all = await linesOf(place.file);
  const last = endOfStatement(all, place.line);
  const shown = all
    .map((text, index) => ({ number: index + 1, text }))
    .filter(
      ({ number, text }) => number >= place.line - around && number <= last + around && text !== '',
    );
  const indent = Math.min(...shown.map(({ text }) => text.search(/\S/)));
  const lines = shown.map(({ number, text }) => {
    return {
      number,
      text: text.slice(indent),
      isMarked: around > 0 && number >= place.line && number <= last,
    };
  });
  return { ...place, title, lines };
}

function endOfStatement(lines: readonly string[], first: number): number {
  let depth = 0;
  for (let line = first; line < first + LONGEST_STATEMENT; line += 1) {
    const code = (lines[line - 1] ?? '').replace(LITERALS, '');
    depth += code.replace(/[^([{]/g, '').length - code.replace(/[^)\]}]/g, '').length;
    if (depth <= 0) return line;
  }
  return first + LONGEST_STATEMENT - 1;
}

/** As HTML with classes alone, since the pages' policy allows no inline style. */
export function highlight(code: string): string {
  return highlighter.highlight(code, { language: 'typescript' }).value;
}
