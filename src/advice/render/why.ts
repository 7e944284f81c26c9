import { readFile } from 'node:fs/promises';
import type { Chain } from '../errors/causes.js';
import { isKernelCode, locationsOf, type SourceLocation } from '../errors/locations.js';
import { messageOf, textOf } from '../errors/members.js';
import type { Step } from '../handlers/handlers.js';
import type { RenderInput } from '../handlers/renderer.js';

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
async function withSource(location: SourceLocation): Promise<SourceFrame> {
  const lines =
    (await readFile(location.file, 'utf8').catch(() => undefined))?.split(/\r?\n/) ?? [];
  const source = lines
    .map((text, index) => ({ number: index + 1, text: text.slice(0, LONGEST_LINE) }))
    .filter(({ number }) => Math.abs(number - location.line) <= LINES_AROUND);
  return { ...location, source };
}

/** A subclass that sets no `name` inherits that of `Error`. */
export function classNameOf(error: Error): string {
  return (error.name === 'Error' && textOf(error.constructor, 'name')) || error.name;
}

function isAppCode(location: SourceLocation): boolean {
  return !location.file.includes('node_modules') && !isKernelCode(location);
}

/** Each cause with the source around its first frames in the app's own code. */
function withSourceLines(chain: Chain): Promise<SourcedCause[]> {
  const describe = async (error: Error): Promise<SourcedCause> => {
    const locations = locationsOf(error).filter(isAppCode).slice(0, FRAMES_PER_CAUSE);
    const frames = await Promise.all(locations.map(withSource));
    return { name: classNameOf(error), message: messageOf(error), frames };
  };
  return Promise.all(chain.map(describe));
}

export interface SourcedStep extends Step {
  /** Where the handler that answered was declared. */
  readonly frame: SourceFrame | undefined;
}

/** What a page needs to say why it has this answer. */
export interface Why {
  readonly causes: readonly SourcedCause[];
  readonly steps: readonly SourcedStep[];
}

/** Gives nothing unless the response has a trace. */
export async function whyOf(
  input: Pick<RenderInput, 'details' | 'chain' | 'steps'>,
): Promise<Why | undefined> {
  const { details, chain, steps = [] } = input;
  if (details.trace === undefined) return undefined;
  const sourced = steps.map(async (step) => {
    const place = step.outcome === 'answered' && step.declaredAt;
    return { ...step, frame: place ? await withSource(place) : undefined };
  });
  return { causes: await withSourceLines(chain), steps: await Promise.all(sourced) };
}
