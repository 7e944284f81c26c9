import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import type { Request } from 'express';
import { captureAllStacks, requestIdOf, type Failure, type Reporter } from '../advice/index.js';
import { createLogger } from '../monitoring/logger.js';
import type { LineWatcher } from '../monitoring/request-log.js';
import type { Client, Scenario } from './scenario.js';

interface Inside {
  /** The kernel's own record of the request. */
  failure?: Failure;
  logLine?: string;
}

export interface Recording extends Readonly<Inside> {
  readonly client: Client;
  readonly status: number;
  /** By their names as they were sent. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface Recorder {
  /** Calls the scenario on this same server, over real HTTP. */
  readonly record: (origin: string, scenario: Scenario, client: Client) => Promise<Recording>;
  readonly isRecording: (req: Request) => boolean;
  readonly report: Reporter;
  readonly watchLine: LineWatcher;
}

/** Only requests made here are recorded: their ids are random, and forgotten when they end. */
export function createRecorder(): Recorder {
  const inFlight = new Map<string, Inside>();

  return {
    async record(origin, { method, path, upload }, client): Promise<Recording> {
      const id = `gallery-${randomUUID()}`;
      const headers = {
        'X-Request-Id': id,
        ...(upload && { 'Content-Type': upload.type }),
        ...client.headers,
      };
      const inside: Inside = {};
      inFlight.set(id, inside);
      const stopCapturing = captureAllStacks();
      try {
        const request = http.request(origin, { method, path, headers, agent: false });
        const [response] = (await once(request.end(upload?.body), 'response')) as [
          http.IncomingMessage,
        ];
        const body = await text(response);
        return {
          ...inside,
          client,
          status: response.statusCode ?? 0,
          headers: headersOf(response),
          body,
        };
      } finally {
        stopCapturing();
        inFlight.delete(id);
      }
    },
    isRecording: (req) => inFlight.has(requestIdOf(req)),
    report(failure): void {
      const inside = inFlight.get(failure.details.requestId);
      if (inside) inside.failure = failure;
    },
    watchLine(req, writeTo): void {
      const inside = inFlight.get(requestIdOf(req));
      if (inside) writeTo(createLogger('info', { write: (line) => (inside.logLine = line) }));
    },
  };
}

function headersOf({ rawHeaders }: http.IncomingMessage): Record<string, string> {
  const pairs = rawHeaders.flatMap((name, index) =>
    index % 2 === 0 ? [[name, rawHeaders[index + 1] ?? ''] as const] : [],
  );
  return Object.fromEntries(pairs);
}
