import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { realFramesOf } from './frames.js';

/** A place in a source file. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/**
 * The files that an error's stack passes through, innermost first. No text of a message can add one.
 * Unless traces are on, it finds none for an error whose `stack` other code has read already.
 */
export function locationsOf(error: Error): SourceLocation[] {
  return realFramesOf(error).flatMap((frame) => {
    const [, named = '', line, column] = /^(.+):(\d+):(\d+)$/.exec(placeIn(frame)) ?? [];
    const file = named.startsWith('file:///') ? fileURLToPath(named) : named;
    return path.isAbsolute(file) ? { file, line: Number(line), column: Number(column) } : [];
  });
}

/**
 * A frame is `at name (place)` or `at place`, and a path may have parentheses of its own. The text is
 * read, and not V8's call site, because only the text has been through the source maps.
 */
function placeIn(frame: string): string {
  return frame.endsWith(')')
    ? frame.slice(frame.indexOf(' (') + 2, -1)
    : frame.replace(/^at (async )?/, '');
}

let kernelFolder: string | undefined;

/** The kernel may be a package, or have been copied into the app. */
export function isKernelCode({ file }: SourceLocation): boolean {
  // From a stack, since `import.meta` and `__dirname` each exist in only one kind of module.
  kernelFolder ??=
    /^(.*)errors.locations\.\w+$/.exec(locationsOf(new Error())[0]?.file ?? '')?.[1] ?? '';
  return kernelFolder !== '' && file.startsWith(kernelFolder);
}
