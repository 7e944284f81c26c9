import { framesOf, type Chain } from '../errors/causes.js';

export interface SourceFrame {
  readonly file: string;
  readonly line: number;
  readonly source: readonly { readonly number: number; readonly text: string }[];
}

export interface SourcedCause {
  readonly name: string;
  readonly message: string;
  readonly frames: readonly SourceFrame[];
}

const FRAMES_PER_CAUSE = 3;
const LINES_PER_FRAME = 7;

/** Each cause with the source around its first frames in the app's own code. */
export async function withSourceLines(chain: Chain): Promise<SourcedCause[]> {
  // Loaded here, because a server that shows no traces never needs it.
  const { ErrorParser } = await import('youch-core');
  const parser = new ErrorParser({ frameSourceBuffer: LINES_PER_FRAME });

  const describe = async (error: Error): Promise<SourcedCause> => {
    // The parser opens the files that a stack names, so it gets the real frames and no message.
    const stack = ['Error', ...framesOf(error)].join('\n    ');
    const parsed = await parser.parse(Object.assign(new Error(), { stack }));
    const frames = parsed.frames
      .filter((frame) => frame.type === 'app' && frame.source)
      .slice(0, FRAMES_PER_CAUSE)
      .map(({ fileName = '', lineNumber = 0, source = [] }) => ({
        file: fileName,
        line: lineNumber,
        source: source.map(({ lineNumber: number, chunk: text }) => ({ number, text })),
      }));
    return { name: error.name, message: error.message, frames };
  };
  return await Promise.all(chain.map(describe));
}
