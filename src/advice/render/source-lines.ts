import { readFile } from 'node:fs/promises';
import { messageOf, type Chain } from '../errors/causes.js';
import { isAppCode, locationsOf, type SourceLocation } from '../errors/locations.js';

export interface SourceFrame extends SourceLocation {
  readonly source: readonly { readonly number: number; readonly text: string }[];
}

export interface SourcedCause {
  readonly name: string;
  readonly message: string;
  readonly frames: readonly SourceFrame[];
}

const FRAMES_PER_CAUSE = 3;
const LINES_AROUND = 3;
const LONGEST_LINE = 200;

/** A location with the lines around it, of which there are none if its file has gone. */
export async function withSource(location: SourceLocation): Promise<SourceFrame> {
  const lines =
    (await readFile(location.file, 'utf8').catch(() => undefined))?.split(/\r?\n/) ?? [];
  const source = lines
    .map((text, index) => ({ number: index + 1, text: text.slice(0, LONGEST_LINE) }))
    .filter(({ number }) => Math.abs(number - location.line) <= LINES_AROUND);
  return { ...location, source };
}

/** Each cause with the source around its first frames in the app's own code. */
export function withSourceLines(chain: Chain): Promise<SourcedCause[]> {
  const describe = async (error: Error): Promise<SourcedCause> => {
    const locations = locationsOf(error).filter(isAppCode).slice(0, FRAMES_PER_CAUSE);
    const frames = await Promise.all(locations.map(withSource));
    return { name: error.name, message: messageOf(error), frames };
  };
  return Promise.all(chain.map(describe));
}
