import { pino, type DestinationStream, type Logger } from 'pino';
import { forLog } from './describe.js';

export function createLogger(level: string, destination: DestinationStream): Logger {
  const options = { level, serializers: { err: forLog } };
  return pino(options, destination);
}

/** JSON lines for a program, readable text for a person at a terminal. */
export async function standardOutput(): Promise<DestinationStream> {
  if (!process.stdout.isTTY) return batched(pino.destination({ sync: true }));
  const { default: pretty } = await import('pino-pretty');
  return pretty({
    sync: true,
    messageFormat:
      '{msg}{if layer} from the {layer}{end}{if requestId} ({responseTime} ms, {requestId}){end}',
    include: 'time,level,err,mishaps',
  });
}

/** One write for each turn of the event loop, which under load is one for dozens of lines. */
function batched(destination: DestinationStream): DestinationStream {
  let waiting = '';
  const flush = (): void => {
    if (waiting) destination.write(waiting);
    waiting = '';
  };
  process.on('exit', flush);
  return {
    write(line): void {
      if (!waiting) setImmediate(flush);
      waiting += line;
    },
  };
}
