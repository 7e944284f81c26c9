// pino's own destination either blocks on a stalled reader, or blocks the exit, and dies of a full disk.
import fs from 'node:fs';
import type { Writable } from 'node:stream';
import { memberOf } from '../advice/index.js';

export interface LogOutput {
  readonly write: (line: string, options: { isFatal: boolean }) => void;
  readonly dropped: () => number;
  /** Hears how many lines were lost, once lines can be written again. */
  readonly onRecovery: (listener: (dropped: number) => void) => void;
}

const MOST_WAITING_CHARACTERS = 4 * 1024 * 1024;
const RETRY_MS = 20;
const EXIT_PATIENCE_MS = 2000;
const LAST_LINES = 20;

export function standardOutput(): LogOutput {
  // pm2 collects a process's output by replacing this method. pino makes the same check.
  const isReplaced =
    process.stdout.write !== (Object.getPrototypeOf(process.stdout) as Writable).write;
  return isReplaced ? throughReplacedMethod() : withoutWaiting();
}

function throughReplacedMethod(): LogOutput {
  // With no listener, this event would end the process. It comes again for every later line.
  process.stdout
    .on('error', () => undefined)
    .once('error', (error) => {
      writeSome(process.stderr.fd, complaint(String(memberOf(error, 'code'))));
    });
  return {
    write: (line) => process.stdout.write(line),
    dropped: () => 0,
    onRecovery: () => undefined,
  };
}

/** Standard output that never makes a request wait. When too much has piled up, the oldest lines go. */
function withoutWaiting(): LogOutput {
  const [out, err] = [withoutBlocking(process.stdout), withoutBlocking(process.stderr)];
  let waiting: string[] = [];
  let waitingSize = 0;
  /** Taken from the queue, and perhaps written in part. */
  let unwritten: Buffer = Buffer.alloc(0);
  let fatalLine: string | undefined;
  /** True during a write, and while a retry is due. */
  let isFlushing = false;
  let hasComplained = false;
  let [dropped, confessed] = [0, 0];
  let confess: (count: number) => void = () => undefined;

  function complain(cause: string): void {
    if (hasComplained) return;
    hasComplained = true;
    writeSome(err, complaint(cause));
  }

  /** Says whether all has been written, and if not, whether waiting could help. */
  function writeWaiting(): 'done' | 'stalled' | 'failed' {
    while (unwritten.length > 0 || waiting.length > 0) {
      if (unwritten.length === 0) {
        unwritten = Buffer.from(waiting.join(''));
        [waiting, waitingSize] = [[], 0];
      }
      const result = writeSome(out, unwritten);
      if (result === 'EAGAIN') return 'stalled';
      if (typeof result === 'string') {
        complain(result);
        return 'failed';
      }
      unwritten = unwritten.subarray(result);
      if (dropped > confessed) {
        const count = dropped - confessed;
        confessed = dropped;
        confess(count);
      }
    }
    return 'done';
  }

  function flush(): void {
    // Set first, because `confess` logs a line from inside the write, and that must only be queued.
    isFlushing = true;
    isFlushing = writeWaiting() !== 'done';
    if (isFlushing) setTimeout(flush, RETRY_MS).unref();
  }

  function dropOlderHalf(): void {
    const older = waiting.splice(0, Math.ceil(waiting.length / 2));
    const kept = older.filter((line) => line === fatalLine);
    waiting.unshift(...kept);
    waitingSize = waiting.reduce((size, line) => size + line.length, 0);
    dropped += older.length - kept.length;
    complain('its reader has stalled');
  }

  process.on('exit', () => {
    const deadline = Date.now() + EXIT_PATIENCE_MS;
    let state = writeWaiting();
    for (; state === 'stalled' && Date.now() < deadline; state = writeWaiting()) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
    if (state === 'done') return;
    const lines = `${unwritten.toString()}${waiting.join('')}`.split(/(?<=\n)/);
    const last = new Set([...(fatalLine ? [fatalLine] : []), ...lines.slice(-LAST_LINES)]);
    const lost = dropped + Math.max(0, lines.length - last.size);
    const heading = `Faultline lost ${lost} lines of its log. The last ones follow.\n`;
    writeSome(err, Buffer.from([heading, ...last].join('')));
  });

  return {
    write(line, { isFatal }): void {
      if (isFatal) fatalLine = line;
      waiting.push(line);
      waitingSize += line.length;
      if (waitingSize > MOST_WAITING_CHARACTERS) dropOlderHalf();
      if (!isFlushing) flush();
    },
    dropped: () => dropped,
    onRecovery: (listener) => (confess = listener),
  };
}

function complaint(cause: string): Buffer {
  return Buffer.from(
    `Faultline cannot write its log (${cause}). It keeps serving, and drops the oldest lines.\n`,
  );
}

/** The number of bytes that were taken, or the code of the error. */
function writeSome(descriptor: number, bytes: Buffer): number | string {
  try {
    return fs.writeSync(descriptor, bytes);
  } catch (error) {
    return String(memberOf(error, 'code'));
  }
}

/**
 * Every process that inherits a pipe shares its non-blocking flag, and Node clears that flag when it
 * exits. On Linux, opening the pipe or terminal again gives us a flag of our own.
 */
function withoutBlocking({ fd, isTTY }: { fd: number; isTTY: boolean }): number {
  try {
    return isTTY || fs.fstatSync(fd).isFIFO()
      ? fs.openSync(`/dev/fd/${fd}`, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK)
      : fd;
  } catch {
    return fd;
  }
}
