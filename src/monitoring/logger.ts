import { pino, type DestinationStream, type Logger } from 'pino';
import { memberOf } from '../advice/index.js';
import { forLog } from './describe.js';
import type { LogOutput } from './log-output.js';

export function createLogger(level: string, destination: DestinationStream): Logger {
  const options = { level, serializers: { err: forLog } };
  return pino(options, destination);
}

/** JSON lines for a program, readable text for a person at a terminal. */
export async function createProcessLogger(level: string, output: LogOutput): Promise<Logger> {
  const format = process.stdout.isTTY ? await forTerminal() : (line: string): string => line;
  const log = createLogger(level, {
    write(line): void {
      output.write(format(line), { isFatal: line.startsWith('{"level":60,') });
    },
  });
  output.onRecovery((dropped) => {
    log.error({ dropped }, `${dropped} log lines were dropped while the log could not be written`);
  });
  return log;
}

async function forTerminal(): Promise<(line: string) => string> {
  const { prettyFactory } = await import('pino-pretty');
  return prettyFactory({
    messageFormat:
      '{msg}{if layer} from the {layer}{end}{if requestId} ({responseTime} ms, {requestId}){end}',
    include: 'time,level,causes,err,mishaps,crossSite,unknownHost,missingView',
    // Only under these members is a stack shown with a line for each frame.
    errorLikeObjectKeys: ['err', 'mishaps'],
    // pino-pretty leaves a member out if it gets `undefined`, though its types do not say so.
    customPrettifiers: { causes: chainOf as (causes: unknown) => string },
  });
}

/** As in `PostTitleTaken ← DuplicateKey ← P2002`. An error with no cause has no chain to show. */
function chainOf(causes: unknown): string | undefined {
  if (!Array.isArray(causes) || causes.length < 2) return undefined;
  const names = causes.map((cause, index) => {
    // A library's class, such as `PrismaClientKnownRequestError`, says less than its code.
    const isOurs = index === 0 || memberOf(cause, 'layer') !== undefined;
    return (isOurs ? undefined : memberOf(cause, 'code')) ?? memberOf(cause, 'type');
  });
  return names.every((name) => typeof name === 'string') ? names.join(' ← ') : undefined;
}
