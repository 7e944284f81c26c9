import { pino, type DestinationStream, type Logger } from 'pino';
import { forLog } from './errors/describe.js';

export function createLogger(level: string, destination: DestinationStream): Logger {
  const options = { level, timestamp: pino.stdTimeFunctions.isoTime, serializers: { err: forLog } };
  return pino(options, destination);
}

/** JSON lines for a program, readable text for a person at a terminal. */
export async function standardOutput(): Promise<DestinationStream> {
  if (!process.stdout.isTTY) return pino.destination({ sync: true });
  const { default: pretty } = await import('pino-pretty');
  return pretty({
    sync: true,
    messageFormat: '{msg}{if requestId} ({responseTime} ms, {requestId}){end}',
    include: 'time,level,err,mishaps',
  });
}
