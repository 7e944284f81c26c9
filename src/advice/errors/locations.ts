import path from 'node:path';
import { fileURLToPath } from 'node:url';
import stackParser from 'error-stack-parser';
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
  const stack = ['Error', ...realFramesOf(error)].join('\n    ');
  return stackParser.parse({ name: '', message: '', stack }).flatMap((frame) => {
    const { fileName = '', lineNumber: line, columnNumber: column = 1 } = frame;
    const named = fileName.replace(/^async /, '');
    const file = named.startsWith('file:///') ? fileURLToPath(named) : named;
    return line && path.isAbsolute(file) ? { file, line, column } : [];
  });
}

let kernelFolder: string | undefined;

/** The kernel may be a package, or have been copied into the app. */
export function isKernelCode({ file }: SourceLocation): boolean {
  // From a stack, since `import.meta` and `__dirname` each exist in only one kind of module.
  kernelFolder ??=
    /^(.*)errors.locations\.\w+$/.exec(locationsOf(new Error())[0]?.file ?? '')?.[1] ?? '';
  return kernelFolder !== '' && file.startsWith(kernelFolder);
}
